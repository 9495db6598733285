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
  /v1/hedge/weights:
    post:
      tags: [Analysis]
      operationId: hedge_weights
      summary: Hedge weights
      description: |
        The stock, instruments and cash to hold today against a payoff that you have sold. The portfolio has no delta,
        and changes as little as it can when the price jumps.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/HedgeWeightsRequest"}
            examples:
              straddle:
                summary: A straddle, with a put and a call
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 1
                  model: {type: merton, volatility: 0.2, jump_intensity: 0.1, jump_mean: -0.92, jump_stddev: 0.425}
                  payoff: {type: straddle, strike: 100}
                  instruments: [{type: put, strike: 90}, {type: call, strike: 110}]
      responses:
        "200":
          description: The holdings.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/HedgeWeightsResponse"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/hedge/simulate:
    post:
      tags: [Analysis]
      operationId: hedge_simulate
      summary: Hedge simulation
      description: |
        Sells the payoff at the model's price, rebalances the hedge along simulated paths, and describes the profit and loss
        as a fraction of that price. A payoff whose price is not positive is a 422.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/HedgeSimulationRequest"}
            examples:
              delta:
                summary: Weekly delta hedge, with costs
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 1
                  model: {type: black_scholes, volatility: 0.2}
                  payoff: {type: call, strike: 100}
                  rebalances: 52
                  paths: 20000
                  transaction_cost: 0.001
              jumps:
                summary: Options against jumps, in the real world
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 1
                  model: {type: merton, volatility: 0.2, jump_intensity: 0.1, jump_mean: -0.92, jump_stddev: 0.425}
                  payoff: {type: straddle, strike: 100}
                  instruments: [{type: put, strike: 90}, {type: call, strike: 110}]
                  rebalances: 12
                  paths: 20000
                  world: {risk_aversion: 2}
      responses:
        "200":
          description: The profit and loss, or a chart of its histogram.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/HedgeSimulationResponse"}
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

    HedgeInstruments:
      type: array
      description: European contracts to hedge jumps with. With none, the hedge is a delta hedge.
      maxItems: 1000
      items:
        type: object
        required: [type, strike]
        properties:
          type: {type: string, enum: [call, put, straddle, digital_call, digital_put, forward], description: What the contract pays., example: put}
          strike: {type: number, minimum: 0, description: The contract's strike., example: 90}
          maturity: {type: number, minimum: 0, exclusiveMinimum: true, description: "In years. The default is the payoff's.", example: 1}
          expiry: {$ref: "#/components/schemas/Expiry"}
    HedgeWeightsRequest:
      type: object
      description: The tolerance is that of `price`, by default 1e-10 × spot.
      required: [spot, rate, model, payoff]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/Model"}
        payoff: {$ref: "#/components/schemas/Payoff"}
        instruments: {$ref: "#/components/schemas/HedgeInstruments"}
        jump_weight:
          type: string
          enum: [trapezoid, model]
          description: |
            Which jumps matter. `trapezoid`, the default, is flat for jumps to between 0.2 and 1.8 times the price and falls
            to nothing at 0 and 2. `model` is the density of the model's jumps, under `merton`, `kou` or `bates`.
          example: trapezoid
        tolerance: {$ref: "#/components/schemas/Tolerance"}
    HedgeWeightsResponse:
      type: object
      required: [price, error_estimate, tolerance, converged, stock, instruments, instrument_prices, cash, jump_risk, warnings, timing]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        stock: {type: number, description: Units of the asset to hold.}
        instruments: {type: array, items: {type: number}, description: "The quantity of each instrument; a negative one is sold."}
        instrument_prices: {type: array, items: {type: number}}
        cash: {type: number, description: What is left of `price` after buying the stock and the instruments.}
        jump_risk: {type: number, description: The weighted mean square of the portfolio's change in a jump.}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    HedgeSimulationRequest:
      type: object
      description: The tolerance is that of `price`, by default 1e-10 × spot.
      required: [spot, rate, model, payoff, rebalances, paths]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/Model"}
        payoff: {$ref: "#/components/schemas/Payoff"}
        instruments: {$ref: "#/components/schemas/HedgeInstruments"}
        jump_weight:
          type: string
          enum: [trapezoid, model, world]
          description: As for hedge weights. `world` is the density of the real world's jumps.
          example: trapezoid
        rebalances: {type: integer, minimum: 1, description: Equal periods to maturity. The hedger trades at the start of each., example: 52}
        paths: {type: integer, minimum: 2, description: How many paths to draw., example: 20000}
        seed: {$ref: "#/components/schemas/Seed"}
        delta:
          type: string
          enum: [model, black_scholes]
          description: |
            The delta that the hedger holds at zero; the default is `model`. `black_scholes` takes the volatility of the
            model's diffusion, or that of the whole model if it has no diffusion.
          example: model
        transaction_cost: {type: number, minimum: 0, maximum: 1, description: "A fraction of the value traded, in stock and instruments alike.", example: 0.001}
        world: {$ref: "#/components/schemas/World"}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
    World:
      type: object
      description: The law that the paths follow, by default the pricing measure. Give `model` and `expected_return`, or `risk_aversion`.
      properties:
        model: {$ref: "#/components/schemas/Model"}
        expected_return: {type: number, description: "The asset's return, dividends included. The default is `rate`. Not for `mean_reverting`.", example: 0.1}
        risk_aversion: {type: number, description: Derives the real world from a `merton` or `black_scholes` pricing model., example: 2}
    HedgeSimulationResponse:
      type: object
      required: [price, error_estimate, tolerance, converged, world, pnl, numerics, warnings, timing]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        world: {$ref: "#/components/schemas/World"}
        pnl:
          type: object
          description: The final portfolio, discounted and divided by `price`.
          required: [mean, stddev, standard_error, percentiles, histogram]
          properties:
            mean: {type: number}
            stddev: {type: number}
            standard_error: {type: number, description: Of the mean.}
            skewness: {type: number, description: Absent if all paths end alike.}
            kurtosis: {type: number, description: 3 for a normal law. Absent if all paths end alike.}
            percentiles:
              type: object
              required: ["0.02", "0.2", "2", "50", "98", "99.8", "99.98"]
              properties:
                "0.02": {type: number}
                "0.2": {type: number}
                "2": {type: number}
                "50": {type: number}
                "98": {type: number}
                "99.8": {type: number}
                "99.98": {type: number}
            histogram:
              type: object
              description: Equal bins over the span of the percentiles. The first and the last reach on to the worst and the best path.
              required: [edges, counts]
              properties:
                edges: {type: array, items: {type: number}}
                counts: {type: array, items: {type: integer}, description: "The paths between `edges[i]` and `edges[i+1]`."}
        numerics: {$ref: "#/components/schemas/Sampling"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
