paths:
  /v1/price/basket:
    post:
      tags: [Pricing]
      operationId: basket
      summary: Option on two assets
      description: Prices an option on the maximum, minimum, weighted sum or spread of two prices, each under its own model or history, joined by a copula.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/BasketRequest"}
            examples:
              average:
                summary: Call on the average of a Black–Scholes pair
                value:
                  rate: 0.04
                  maturity: 1
                  assets:
                    - {spot: 90, model: {type: black_scholes, volatility: 0.2}}
                    - {spot: 110, model: {type: black_scholes, volatility: 0.3}}
                  copula: {type: gaussian, correlation: 0.25}
                  payoff: {type: basket_call, strike: 100, weights: [0.5, 0.5]}
                  greeks: true
              worst_of:
                summary: Put on the worse of two assets that crash together
                value:
                  rate: 0.04
                  maturity: 0.5
                  assets:
                    - {spot: 100, model: {type: heston, v0: 0.04, kappa: 1.5, theta: 0.05, sigma: 0.6, rho: -0.7}}
                    - {spot: 105, dividend_yield: 0.02, model: {type: merton, volatility: 0.2, jump_intensity: 0.5, jump_mean: -0.15, jump_stddev: 0.2}}
                  copula: {type: clayton, theta: 2}
                  payoff: {type: put_on_min, strike: 95}
              series_2d:
                summary: Spread call by the two-dimensional series
                value:
                  rate: 0.1
                  maturity: 1
                  assets:
                    - {spot: 100, dividend_yield: 0.05, model: {type: black_scholes, volatility: 0.2}}
                    - {spot: 96, dividend_yield: 0.05, model: {type: black_scholes, volatility: 0.1}}
                  copula: {type: gaussian, correlation: 0.5}
                  payoff: {type: spread_call, strike: 2}
                  method: cos_2d
          multipart/form-data:
            schema:
              type: object
              description: The files go in order to the assets that have neither a `model` nor `prices`.
              required: [spec, history]
              properties:
                spec: {$ref: "#/components/schemas/BasketRequest"}
                history: {type: array, minItems: 1, maxItems: 2, items: {$ref: "#/components/schemas/HistoryFile"}}
      responses:
        "200":
          description: The price.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/BasketResponse"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/density/joint:
    post:
      tags: [Analysis]
      operationId: joint_density
      summary: Joint density
      description: |
        The density of two prices at maturity, on a grid. There is none under a singular copula (`comonotonic`,
        `countermonotonic`, a correlation of ±1), at zero maturity or with zero volatility: those are a 422.
        The law of a history is smoothed.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/JointDensityRequest"}
            examples:
              clayton:
                summary: Two assets that crash together
                value:
                  rate: 0.05
                  maturity: 1
                  assets:
                    - {spot: 100, model: {type: black_scholes, volatility: 0.2}}
                    - {spot: 100, model: {type: nig, alpha: 15, beta: -5, delta: 0.5}}
                  copula: {type: clayton, theta: 2}
          multipart/form-data:
            schema:
              type: object
              description: The files go in order to the assets that have neither a `model` nor `prices`.
              required: [spec, history]
              properties:
                spec: {$ref: "#/components/schemas/JointDensityRequest"}
                history: {type: array, minItems: 1, maxItems: 2, items: {$ref: "#/components/schemas/HistoryFile"}}
      responses:
        "200":
          description: The density, or its chart.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JointDensityResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
components:
  schemas:
    Correlation: {type: number, minimum: -1, maximum: 1, description: "Of the copula. For two Black–Scholes assets under `gaussian`, that of their returns.", example: 0.5}
    Copula:
      description: Joins the two prices at maturity.
      oneOf:
        - title: Gaussian
          type: object
          required: [type, correlation]
          properties:
            type: {type: string, enum: [gaussian]}
            correlation: {$ref: "#/components/schemas/Correlation"}
        - title: Student t
          type: object
          required: [type, correlation, degrees_of_freedom]
          properties:
            type: {type: string, enum: [student_t]}
            correlation: {$ref: "#/components/schemas/Correlation"}
            degrees_of_freedom: {type: number, minimum: 0, exclusiveMinimum: true, description: "The fewer, the more often large moves come together.", example: 4}
        - title: Clayton
          type: object
          required: [type, theta]
          properties:
            type: {type: string, enum: [clayton]}
            theta: {type: number, minimum: 0, exclusiveMinimum: true, description: How strongly the prices fall together., example: 2}
        - title: Gumbel
          type: object
          required: [type, theta]
          properties:
            type: {type: string, enum: [gumbel]}
            theta: {type: number, minimum: 1, description: How strongly the prices rise together; 1 is independence., example: 1.8}
        - title: Frank
          type: object
          required: [type, theta]
          properties:
            type: {type: string, enum: [frank]}
            theta: {type: number, description: "Negative for opposite moves; 0 is independence.", example: 4}
        - title: Independent
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [independent]}
        - title: Comonotonic
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [comonotonic]}
        - title: Countermonotonic
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [countermonotonic]}
    Assets:
      type: array
      description: The two assets.
      minItems: 2
      maxItems: 2
      items:
        type: object
        description: An asset has a `model` and a `spot`, or a `history`, whose latest price is the default `spot`.
        properties:
          spot: {$ref: "#/components/schemas/Spot"}
          dividend_yield: {$ref: "#/components/schemas/DividendYield"}
          model: {$ref: "#/components/schemas/Model"}
          history: {$ref: "#/components/schemas/History"}
    AssetHistories:
      type: array
      description: If either asset has a history, what was read of each; `null` for an asset with a model.
      items: {nullable: true, anyOf: [{$ref: "#/components/schemas/HistorySummary"}]}
    PairMethod:
      type: string
      enum: [copula, cos_2d]
      description: |
        `copula`, the default, joins the two marginal laws; `terms` and `range` then apply to both of their series.
        `cos_2d` is the two-dimensional cosine series, for two `black_scholes` models under `gaussian`.
        It takes up to 256 `terms` in each dimension, and no `range`.
    BasketPayoff:
      description: What the option pays on the two prices at maturity.
      oneOf:
        - title: On the maximum or minimum
          type: object
          required: [type, strike]
          properties:
            type: {type: string, enum: [call_on_max, put_on_max, call_on_min, put_on_min]}
            strike: {type: number, minimum: 0, description: Compared with the higher or the lower price., example: 100}
        - title: On a weighted sum
          type: object
          required: [type, strike, weights]
          properties:
            type: {type: string, enum: [basket_call, basket_put]}
            strike: {type: number, minimum: 0, description: Compared with the weighted sum of the prices., example: 100}
            weights:
              type: array
              description: The amount held of each asset.
              minItems: 2
              maxItems: 2
              items: {type: number, minimum: 0, exclusiveMinimum: true}
              example: [0.5, 0.5]
        - title: On the spread
          type: object
          required: [type, strike]
          properties:
            type: {type: string, enum: [spread_call, spread_put]}
            strike: {type: number, description: Compared with the first price less the second. It may be 0 or less., example: 2}
    BasketRequest:
      type: object
      description: The default tolerance is 1e-8 × the larger spot, or 1e-6 × it with a `history`.
      required: [rate, assets, copula, payoff]
      properties:
        rate: {$ref: "#/components/schemas/Rate"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        assets: {$ref: "#/components/schemas/Assets"}
        copula: {$ref: "#/components/schemas/Copula"}
        payoff: {$ref: "#/components/schemas/BasketPayoff"}
        greeks: {$ref: "#/components/schemas/WantGreeks"}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        method: {$ref: "#/components/schemas/PairMethod"}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    BasketResponse:
      type: object
      required: [price, error_estimate, tolerance, converged, forwards, numerics, warnings, timing]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        forwards: {type: array, items: {type: number}, description: One for each asset.}
        greeks:
          type: object
          description: Where one does not exist, as on the kink of an expiring payoff, a `rough_greeks` warning says so.
          required: [delta, gamma, cross_gamma]
          properties:
            delta: {type: array, items: {type: number}, description: By each spot.}
            gamma: {type: array, items: {type: number}, description: By each spot twice.}
            cross_gamma: {type: number, description: By both spots.}
            correlation: {type: number, description: "By the copula's `correlation`, where it has one; one-sided at ±1."}
        numerics:
          type: object
          required: [method, terms, nodes]
          properties:
            method: {type: string, description: "`copula` or `cos_2d`."}
            terms: {type: integer, description: "The longest series, in one dimension."}
            range: {type: array, items: {type: number}, description: "The `range` of the request, if it has one."}
            nodes: {type: integer, description: The points of the quadrature.}
        histories: {$ref: "#/components/schemas/AssetHistories"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    JointDensityRequest:
      type: object
      description: |
        `tolerance` is the absolute error allowed in a density. Its default is 1e-7 / (s₁ s₂), where s is an asset's spot
        times the standard deviation of its log price, or times 1 if that is less.
      required: [rate, assets, copula]
      properties:
        rate: {$ref: "#/components/schemas/Rate"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        assets: {$ref: "#/components/schemas/Assets"}
        copula: {$ref: "#/components/schemas/Copula"}
        points:
          type: array
          description: "The prices of each asset, as two lists. By default 81 each, in geometric progression across the asset's law."
          minItems: 2
          maxItems: 2
          items: {type: array, minItems: 1, maxItems: 1000, items: {type: number, minimum: 0, exclusiveMinimum: true}}
          example: [[80, 100, 120], [90, 110]]
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        method: {$ref: "#/components/schemas/PairMethod"}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    JointDensityResponse:
      type: object
      required: [points, pdf, error_estimate, tolerance, converged, numerics, warnings, timing]
      properties:
        points: {type: array, items: {type: array, items: {type: number}}, description: The prices of each asset.}
        pdf: {type: array, items: {type: array, items: {type: number}}, description: "`pdf[i][j]` is at `points[0][i]` and `points[1][j]`."}
        error_estimate: {type: number, description: The largest numerical error of a density.}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        numerics: {$ref: "#/components/schemas/Numerics"}
        histories: {$ref: "#/components/schemas/AssetHistories"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
