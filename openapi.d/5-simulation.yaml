paths:
  /v1/paths:
    post:
      tags: [Analysis]
      operationId: paths
      summary: Sample paths
      description: |
        Draws paths of the price under the pricing measure. Steps are exact, except under `heston` and `bates`, which take
        quadratic-exponential sub-steps. `cgmy` with `y` of 1 or more cannot be sampled, and is a 422.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/PathsRequest"}
            examples:
              merton:
                summary: A year of Merton's jumps
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 1
                  model: {type: merton, volatility: 0.2, jump_intensity: 1, jump_mean: -0.15, jump_stddev: 0.15}
                  steps: 252
                  paths: 8
              heston:
                summary: Heston
                value:
                  spot: 100
                  rate: 0.03
                  maturity: 2
                  model: {type: heston, v0: 0.04, kappa: 1.5, theta: 0.05, sigma: 0.6, rho: -0.7}
                  steps: 200
                  paths: 20
      responses:
        "200":
          description: The paths, or a chart of them.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/PathsResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
components:
  schemas:
    Sampling:
      type: object
      required: [method, sub_steps]
      properties:
        method: {type: string, description: "`exact` or `quadratic_exponential`."}
        sub_steps: {type: integer, description: How many steps of the method make up one step of a path.}
    PathsRequest:
      type: object
      required: [spot, rate, model, steps, paths]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/Model"}
        steps: {type: integer, minimum: 1, description: Equal steps to maturity., example: 252}
        paths: {type: integer, minimum: 1, description: How many paths to draw., example: 8}
        seed: {$ref: "#/components/schemas/Seed"}
    PathsResponse:
      type: object
      required: [times, paths, numerics, warnings, timing]
      properties:
        times: {type: array, items: {type: number}, description: From 0 to the maturity.}
        paths: {type: array, items: {type: array, items: {type: number}}, description: "`paths[i][j]` is the price on path i at `times[j]`."}
        numerics: {$ref: "#/components/schemas/Sampling"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
