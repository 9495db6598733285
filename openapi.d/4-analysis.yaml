paths:
  /v1/calibrate:
    post:
      tags: [Analysis]
      operationId: calibrate
      summary: Calibration
      description: |
        Fits a model to the quotes of European calls and puts, by bounded least squares. It needs no starting values.
        A quote that breaks a no-arbitrage bound, has its bid above its ask or expires now is left out with a warning.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/CalibrateRequest"}
            examples:
              heston:
                summary: Heston to a made-up surface
                value:
                  spot: 100
                  rate: 0.03
                  model: {type: heston}
                  objective: implied_volatility
                  quotes:
                    - {type: put, strike: 90, maturity: 0.1, implied_volatility: 0.245}
                    - {type: put, strike: 95, maturity: 0.1, implied_volatility: 0.222}
                    - {type: call, strike: 100, maturity: 0.1, implied_volatility: 0.196}
                    - {type: call, strike: 104, maturity: 0.1, implied_volatility: 0.176}
                    - {type: call, strike: 108, maturity: 0.1, implied_volatility: 0.161}
                    - {type: put, strike: 80, maturity: 0.5, implied_volatility: 0.266}
                    - {type: put, strike: 90, maturity: 0.5, implied_volatility: 0.228}
                    - {type: call, strike: 100, maturity: 0.5, implied_volatility: 0.189}
                    - {type: call, strike: 110, maturity: 0.5, implied_volatility: 0.154}
                    - {type: call, strike: 120, maturity: 0.5, implied_volatility: 0.144}
                    - {type: put, strike: 70, maturity: 1, implied_volatility: 0.281}
                    - {type: put, strike: 85, maturity: 1, implied_volatility: 0.234}
                    - {type: call, strike: 100, maturity: 1, implied_volatility: 0.191}
                    - {type: call, strike: 115, maturity: 1, implied_volatility: 0.154}
                    - {type: call, strike: 130, maturity: 1, implied_volatility: 0.141}
                    - {type: put, strike: 60, maturity: 2, implied_volatility: 0.282}
                    - {type: put, strike: 80, maturity: 2, implied_volatility: 0.238}
                    - {type: call, strike: 100, maturity: 2, implied_volatility: 0.198}
                    - {type: call, strike: 120, maturity: 2, implied_volatility: 0.164}
                    - {type: call, strike: 140, maturity: 2, implied_volatility: 0.147}
              compare:
                summary: A historical volatility against the market
                value:
                  spot: 100
                  rate: 0.03
                  model: {type: black_scholes, volatility: 0.18}
                  fixed: [volatility]
                  quotes:
                    - {type: put, strike: 80, maturity: 0.5, bid: 0.8, ask: 0.84}
                    - {type: put, strike: 90, maturity: 0.5, bid: 1.99, ask: 2.05}
                    - {type: call, strike: 100, maturity: 0.5, bid: 5.99, ask: 6.14}
                    - {type: call, strike: 110, maturity: 0.5, bid: 1.51, ask: 1.56}
                    - {type: call, strike: 120, maturity: 0.5, bid: 0.22, ask: 0.25}
      responses:
        "200":
          description: The model, or a chart of its fit against the market.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/CalibrateResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/implied-volatility:
    post:
      tags: [Analysis]
      operationId: implied_volatility
      summary: Implied volatility
      description: The Black–Scholes volatility that gives a call's or a put's price, to near machine precision.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ImpliedVolatilityRequest"}
            examples:
              call:
                summary: A call
                value: {spot: 100, rate: 0.05, maturity: 0.5, payoff: {type: call, strike: 105}, price: 5.2}
      responses:
        "200":
          description: The volatility.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ImpliedVolatilityResponse"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/density:
    post:
      tags: [Analysis]
      operationId: density
      summary: Density
      description: The density and the distribution function of the price at maturity, from a `model`, `samples` or a `history`.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/DensityRequest"}
            examples:
              heston:
                summary: Heston
                value: {spot: 100, rate: 0.03, maturity: 1, model: {type: heston, v0: 0.04, kappa: 1.5, theta: 0.05, sigma: 0.6, rho: -0.7}}
              merton:
                summary: Merton with crashes, by sines
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 0.5
                  model: {type: merton, volatility: 0.15, jump_intensity: 0.6, jump_mean: -0.45, jump_stddev: 0.1}
                  method: sin
              history:
                summary: From a made-up daily history
                value:
                  rate: 0.03
                  maturity: 0.02
                  history:
                    periods_per_year: 365
                    prices: [100, 101.2, 99.6, 100.3, 103.1, 102.4, 102.9, 97.8, 98.5, 100.9, 100.2, 101.7, 101.1, 104.6, 105.2, 103.3,
                      103.8, 106.1, 105.4, 105.9, 102.2, 103, 104.4, 104.1, 107.5, 106.3, 106.8, 108.9, 107.2, 107.7, 109.4, 108.6]
          multipart/form-data:
            schema:
              type: object
              required: [history]
              properties:
                spec: {$ref: "#/components/schemas/DensityRequest"}
                history: {$ref: "#/components/schemas/HistoryFile"}
      responses:
        "200":
          description: The distribution, or a chart of it.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/DensityResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
components:
  schemas:
    StartingModel:
      description: |
        A model of which only `type` is required. Its parameters are starting values, or are kept if `fixed` names them.
        `cgmy` has a diffusion only if `volatility` is given.
      oneOf:
        - title: Black–Scholes
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [black_scholes]}
            volatility: {$ref: "#/components/schemas/Volatility"}
        - title: Merton
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [merton]}
            volatility: {$ref: "#/components/schemas/Volatility"}
            jump_intensity: {$ref: "#/components/schemas/JumpIntensity"}
            jump_mean: {$ref: "#/components/schemas/JumpMean"}
            jump_stddev: {$ref: "#/components/schemas/JumpStdDev"}
        - title: Kou
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [kou]}
            volatility: {$ref: "#/components/schemas/Volatility"}
            jump_intensity: {$ref: "#/components/schemas/JumpIntensity"}
            up_probability: {type: number, minimum: 0, maximum: 1, description: The chance that a jump is upward., example: 0.3}
            up_rate: {type: number, minimum: 1, exclusiveMinimum: true, description: 1 over the mean upward log jump., example: 20}
            down_rate: {type: number, minimum: 0, exclusiveMinimum: true, description: 1 over the mean downward log jump., example: 12}
        - title: Variance Gamma
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [variance_gamma]}
            sigma: {type: number, minimum: 0, description: The volatility on the gamma clock., example: 0.12}
            nu: {type: number, minimum: 0, description: The variance of the clock. nu × (theta + sigma²/2) must be below 1., example: 0.2}
            theta: {type: number, description: The drift on the gamma clock., example: -0.14}
        - title: CGMY
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [cgmy]}
            c: {type: number, minimum: 0, description: The activity of jumps., example: 0.1}
            g: {type: number, minimum: 0, exclusiveMinimum: true, description: The decay of the lower tail., example: 6}
            m: {type: number, minimum: 1, exclusiveMinimum: true, description: The decay of the upper tail., example: 12}
            "y": {type: number, minimum: 0, maximum: 2, exclusiveMaximum: true, description: The weight of small jumps., example: 1.3}
            volatility: {$ref: "#/components/schemas/Volatility"}
        - title: Normal inverse Gaussian
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [nig]}
            alpha: {type: number, minimum: 0, exclusiveMinimum: true, description: The steepness of the tails., example: 15}
            beta: {type: number, description: "The skew, between −alpha and alpha − 1.", example: -5}
            delta: {type: number, minimum: 0, description: The scale., example: 0.5}
        - title: Heston
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [heston]}
            v0: {$ref: "#/components/schemas/V0"}
            kappa: {$ref: "#/components/schemas/Kappa"}
            theta: {$ref: "#/components/schemas/LongRunVariance"}
            sigma: {$ref: "#/components/schemas/VolatilityOfVariance"}
            rho: {$ref: "#/components/schemas/Rho"}
        - title: Bates
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [bates]}
            v0: {$ref: "#/components/schemas/V0"}
            kappa: {$ref: "#/components/schemas/Kappa"}
            theta: {$ref: "#/components/schemas/LongRunVariance"}
            sigma: {$ref: "#/components/schemas/VolatilityOfVariance"}
            rho: {$ref: "#/components/schemas/Rho"}
            jump_intensity: {$ref: "#/components/schemas/JumpIntensity"}
            jump_mean: {$ref: "#/components/schemas/JumpMean"}
            jump_stddev: {$ref: "#/components/schemas/JumpStdDev"}
        - title: Mean-reverting
          type: object
          required: [type]
          properties:
            type: {type: string, enum: [mean_reverting]}
            volatility: {$ref: "#/components/schemas/Volatility"}
            reversion_speed: {type: number, minimum: 0, description: Per year., example: 2}
            long_run_level: {type: number, minimum: 0, exclusiveMinimum: true, description: The price that the asset is drawn to., example: 105}
    CalibrateRequest:
      type: object
      required: [spot, rate, model, quotes]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/StartingModel"}
        fixed:
          type: array
          description: The parameters to keep as given. With all of them, the model is only compared with the market.
          items: {type: string}
          example: [kappa]
        objective: {type: string, enum: [price, implied_volatility], description: What to match. The default is `price`.}
        quotes:
          type: array
          minItems: 1
          items:
            type: object
            description: Has a `price`, or a `bid` and an `ask`, or an `implied_volatility`.
            required: [type, strike]
            properties:
              type: {type: string, enum: [call, put]}
              strike: {$ref: "#/components/schemas/Strike"}
              maturity: {$ref: "#/components/schemas/Maturity"}
              expiry: {$ref: "#/components/schemas/Expiry"}
              price: {type: number, minimum: 0, description: In today's money., example: 5.2}
              bid: {type: number, minimum: 0, description: The middle of bid and ask is the price., example: 5.1}
              ask: {type: number, minimum: 0, description: Goes with `bid`., example: 5.3}
              implied_volatility: {type: number, minimum: 0, description: "Black's, at `forward` or else at spot × e^((rate − dividend_yield) T).", example: 0.2}
              forward: {type: number, minimum: 0, exclusiveMinimum: true, description: Replaces the model's forward., example: 103}
              weight: {type: number, minimum: 0, description: "Multiplies the squared error; 1 if absent. With 0 the quote is only compared.", example: 1}
    CalibrateResponse:
      type: object
      description: |
        Warnings: `quote_left_out`, `not_converged`, `not_identified` (the quotes do not pin down the parameters named),
        `one_expiry`, `at_bound`, `unresolved_quotes` and `rough_prices`.
      required: [model, objective, rmse, converged, error_estimate, quotes, warnings, timing]
      properties:
        model: {$ref: "#/components/schemas/Model"}
        objective: {type: string, enum: [price, implied_volatility]}
        rmse: {type: number, description: "The weighted root mean square error of the quotes used, in the objective's unit."}
        converged: {type: boolean, description: "Whether the search ended at a minimum. If not, the best model so far is given."}
        error_estimate: {type: number, description: At least the numerical error of every `model_price`.}
        quotes:
          type: array
          description: One for each quote of the request, in order. A number that does not exist is null.
          items:
            type: object
            required: [type, strike, maturity, forward, used, model_price, market_price, relative_error, model_implied_volatility, market_implied_volatility]
            properties:
              type: {type: string, enum: [call, put]}
              strike: {type: number}
              maturity: {type: number}
              forward: {type: number, description: At which both implied volatilities are taken.}
              used: {type: boolean, description: "False for a quote that was left out, or has no weight."}
              model_price: {type: number}
              market_price: {type: number}
              relative_error: {type: number, nullable: true, description: (model_price − market_price) / market_price.}
              model_implied_volatility: {type: number, nullable: true}
              market_implied_volatility: {type: number, nullable: true}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    ImpliedVolatilityRequest:
      type: object
      description: The maturity must be more than 0.
      required: [spot, rate, payoff, price]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        payoff:
          type: object
          required: [type, strike]
          properties:
            type: {type: string, enum: [call, put]}
            strike: {$ref: "#/components/schemas/Strike"}
        price: {type: number, description: "At least the lower no-arbitrage bound, and below the upper. Otherwise a 422 states the bound.", example: 5.2}
    ImpliedVolatilityResponse:
      type: object
      description: "Warnings: `no_time_value` for a price at its lower bound, and `ill_conditioned` for one near either bound."
      required: [implied_volatility, error_estimate, forward, warnings, timing]
      properties:
        implied_volatility: {type: number}
        error_estimate: {type: number, description: "How far rounding, that of the price included, may have moved the volatility."}
        forward: {type: number}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    DensityRequest:
      type: object
      description: |
        Has one of `model`, `samples` and `history`. A model needs `spot`, `rate` and the maturity. A history needs the last
        two, and `spot` defaults to its latest price. Samples need none of them.
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/Model"}
        samples: {$ref: "#/components/schemas/Samples"}
        history: {$ref: "#/components/schemas/History"}
        points:
          type: array
          description: The prices to answer at. By default there are 201, which span all but about 0.01% of each tail.
          minItems: 1
          maxItems: 100000
          items: {type: number, minimum: 0}
          example: [80, 100, 120]
        method:
          type: string
          enum: [cos, sin, fourier]
          description: |
            A named method is the one used. With none, the engine uses `cos`, and turns to `contour` or `closed_form`
            for a model whose peak is too sharp for a series.
        tolerance:
          type: number
          minimum: 0
          exclusiveMinimum: true
          description: |
            The error allowed in `cdf`: by default 1e-8 for a model, 0.25/√n for n samples, and 1e-3 for a history.
            A model's `pdf` aims at 10 × tolerance / spot.
          example: 1.0e-6
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    DensityResponse:
      type: object
      description: "Warnings: `atom` where one price has a positive chance, and `rough_density` where `pdf` misses its aim."
      required: [points, pdf, cdf, error_estimate, tolerance, converged, forward, numerics, warnings, timing]
      properties:
        points: {$ref: "#/components/schemas/Numbers"}
        pdf: {$ref: "#/components/schemas/Numbers"}
        cdf: {$ref: "#/components/schemas/Numbers"}
        error_estimate: {type: number, minimum: 0, description: "At least the error of every `cdf`. For data, that is the distance from its own distribution function, unsmoothed."}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        pdf_error_estimate: {type: number, description: "At least the error of every `pdf`. Absent for data, and where there is no bound."}
        bandwidth: {type: number, description: "The scale, in the log price, below which data was smoothed for `pdf`."}
        forward: {type: number, description: The mean price at maturity.}
        history: {$ref: "#/components/schemas/HistorySummary"}
        numerics: {$ref: "#/components/schemas/Numerics"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
