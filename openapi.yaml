openapi: 3.0.3
info:
  title: cosprice
  version: "1"
  license: {name: MIT}
  description: |
    Option prices by the Fourier-cosine (COS) method. You give a tolerance, and `error_estimate` covers the true error.

    - Times are in years. Rates and volatilities are annual decimals, continuously compounded. Rates may be negative.
    - The service keeps no state and reads no clock. On one machine, one request always gives the same numbers.
    - Bodies may be UTF-8 or UTF-16, with any content type. Keys and enumerated values may be in any letter case.
    - Unknown keys, repeated keys and numbers sent as strings are errors. `null` for an optional key means that it is absent.
    - Errors are RFC 9457 problem details. A 422 lists every fault, each with a JSON pointer.
    - Later releases may add response fields and enumerated values, and may answer a request that is refused today.
security:
  - {}
  - bearer: []
tags:
  - {name: Pricing}
  - {name: Analysis}
  - {name: Service}
paths:
  /v1/price/european:
    post:
      tags: [Pricing]
      operationId: european
      summary: European option
      description: Prices any payoff at one maturity, under any model.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/EuropeanRequest"}
            examples:
              put:
                summary: Black–Scholes put
                value: {spot: 100, rate: 0.1, maturity: 1, model: {type: black_scholes, volatility: 0.2}, payoff: {type: put, strike: 110}, greeks: true}
              heston:
                summary: Heston call, by dates
                value:
                  spot: 100
                  rate: 0.03
                  dividend_yield: 0.01
                  valuation_date: "2026-03-20"
                  expiry: "2027-03-19"
                  model: {type: heston, v0: 0.04, kappa: 1.5, theta: 0.05, sigma: 0.6, rho: -0.7}
                  payoff: {type: call, strike: 105}
                  greeks: true
      responses:
        "200":
          description: The price.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/EuropeanResponse"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/price/chain:
    post:
      tags: [Pricing]
      operationId: chain
      summary: Option chain
      description: Prices calls or puts at many strikes and expiries. One series serves all the strikes of an expiry.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/ChainRequest"}
            examples:
              heston:
                summary: Heston smile
                value:
                  spot: 100
                  rate: 0.03
                  model: {type: heston, v0: 0.04, kappa: 1.5, theta: 0.05, sigma: 0.6, rho: -0.7}
                  type: call
                  expiries:
                    - {maturity: 0.25, strikes: [80, 85, 90, 95, 100, 105, 110, 115, 120]}
                    - {maturity: 1, strikes: [80, 85, 90, 95, 100, 105, 110, 115, 120]}
                  implied_volatilities: true
      responses:
        "200":
          description: The prices, or a chart of the smile.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ChainResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/batch:
    post:
      tags: [Pricing]
      operationId: batch
      summary: Batch
      description: Runs many requests, spread over the workers. A bad item fails alone, with its own status and problem body.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/BatchRequest"}
            examples:
              pair:
                summary: A call and a put
                value:
                  requests:
                    - route: /v1/price/european
                      body: {spot: 100, rate: 0.05, maturity: 1, model: {type: black_scholes, volatility: 0.2}, payoff: {type: call, strike: 100}}
                    - route: /v1/price/european
                      body: {spot: 100, rate: 0.05, maturity: 1, model: {type: black_scholes, volatility: 0.2}, payoff: {type: put, strike: 100}}
      responses:
        "200":
          description: One result for each request, in order.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/BatchResponse"}
        default: {$ref: "#/components/responses/Problem"}
  /healthz:
    get:
      tags: [Service]
      operationId: health
      summary: Liveness
      responses:
        "200": {$ref: "#/components/responses/Status"}
  /readyz:
    get:
      tags: [Service]
      operationId: ready
      summary: Readiness
      description: Answers 503 once the server has been told to stop.
      responses:
        "200": {$ref: "#/components/responses/Status"}
        default: {$ref: "#/components/responses/Problem"}
  /metrics:
    get:
      tags: [Service]
      operationId: metrics
      summary: Prometheus metrics
      responses:
        "200":
          description: The text exposition format.
          content:
            text/plain: {}
  /openapi.yaml:
    get:
      tags: [Service]
      operationId: openapi
      summary: This description
      responses:
        "200":
          description: OpenAPI 3.0.
          content:
            application/yaml: {}
components:
  securitySchemes:
    bearer:
      type: http
      scheme: bearer
      description: Needed for /v1 only when the server has keys set.
  responses:
    Status:
      description: The server is up.
      content:
        application/json:
          schema:
            type: object
            properties:
              status: {type: string}
    Problem:
      description: |
        400 not JSON · 401 missing or wrong key · 404 no such route · 405 wrong method · 408 body too slow · 413 body too large ·
        422 invalid, or too large to do · 500 a fault of the server · 503 busy, with `Retry-After` · 504 past the deadline
      content:
        application/problem+json:
          schema: {$ref: "#/components/schemas/Problem"}
  schemas:
    Problem:
      type: object
      required: [title, status, detail]
      properties:
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
        errors:
          type: array
          description: Every fault, up to 200.
          items:
            type: object
            required: [pointer, detail]
            properties:
              pointer: {type: string, description: A JSON pointer into the request., example: /model/volatility}
              detail: {type: string, example: "must be 0 or more, got -0.2"}

    Spot: {type: number, minimum: 0, exclusiveMinimum: true, description: Today's price of the asset., example: 100}
    Rate: {type: number, description: The risk-free rate., example: 0.05}
    DividendYield: {type: number, description: "Also a foreign rate or a convenience yield; 0 if absent. Not for `mean_reverting`.", example: 0.01}
    Maturity: {type: number, minimum: 0, maximum: 1000, description: "In years. Or give `expiry` and `valuation_date`.", example: 1}
    Expiry: {type: string, description: "An ISO date (midnight UTC) or an RFC 3339 timestamp, counted ACT/365 fixed from `valuation_date`.", example: "2027-03-19"}
    ValuationDate: {type: string, description: "Today, as an ISO date or an RFC 3339 timestamp. Needed with any other date.", example: "2026-03-20"}
    Strike: {type: number, minimum: 0, exclusiveMinimum: true, example: 100}
    Tolerance: {type: number, minimum: 0, exclusiveMinimum: true, description: The absolute error allowed in a price. The request's description gives the default., example: 1.0e-6}
    Terms: {type: integer, minimum: 1, maximum: 1048576, description: "Fixes the length of the series, for convergence studies.", example: 64}
    Range:
      type: array
      description: "Fixes the series' [low, high] of the asset's price, for convergence studies."
      minItems: 2
      maxItems: 2
      items: {type: number, minimum: 0, exclusiveMinimum: true}
      example: [20, 500]
    WantGreeks: {type: boolean, description: Adds `greeks` to the response.}
    Seed: {type: integer, description: The same seed gives the same numbers. The default is 1., example: 1}

    Volatility: {type: number, minimum: 0, description: "Of the diffusion, as a decimal.", example: 0.2}
    JumpIntensity: {type: number, minimum: 0, description: Expected jumps in a year., example: 0.5}
    JumpMean: {type: number, description: The mean of the log jump., example: -0.15}
    JumpStdDev: {type: number, minimum: 0, description: The standard deviation of the log jump., example: 0.2}
    V0: {type: number, minimum: 0, description: Today's variance., example: 0.04}
    Kappa: {type: number, minimum: 0, description: The speed at which variance reverts., example: 1.5}
    LongRunVariance: {type: number, minimum: 0, description: The variance in the long run., example: 0.05}
    VolatilityOfVariance: {type: number, minimum: 0, description: The volatility of variance., example: 0.6}
    Rho: {type: number, minimum: -1, maximum: 1, description: The correlation of price and variance., example: -0.7}
    Model:
      description: |
        The asset's dynamics under the pricing measure. All but `mean_reverting` have the forward
        spot × e^((rate − dividend_yield) T). Parameters that give no finite forward are an error.
      oneOf:
        - title: Black–Scholes
          type: object
          required: [type, volatility]
          properties:
            type: {type: string, enum: [black_scholes]}
            volatility: {$ref: "#/components/schemas/Volatility"}
        - title: Merton
          type: object
          required: [type, volatility, jump_intensity, jump_mean, jump_stddev]
          properties:
            type: {type: string, enum: [merton]}
            volatility: {$ref: "#/components/schemas/Volatility"}
            jump_intensity: {$ref: "#/components/schemas/JumpIntensity"}
            jump_mean: {$ref: "#/components/schemas/JumpMean"}
            jump_stddev: {$ref: "#/components/schemas/JumpStdDev"}
        - title: Kou
          type: object
          required: [type, volatility, jump_intensity, up_probability, up_rate, down_rate]
          properties:
            type: {type: string, enum: [kou]}
            volatility: {$ref: "#/components/schemas/Volatility"}
            jump_intensity: {$ref: "#/components/schemas/JumpIntensity"}
            up_probability: {type: number, minimum: 0, maximum: 1, description: The chance that a jump is upward., example: 0.3}
            up_rate: {type: number, minimum: 1, exclusiveMinimum: true, description: 1 over the mean upward log jump., example: 20}
            down_rate: {type: number, minimum: 0, exclusiveMinimum: true, description: 1 over the mean downward log jump., example: 12}
        - title: Variance Gamma
          type: object
          required: [type, sigma, nu, theta]
          properties:
            type: {type: string, enum: [variance_gamma]}
            sigma: {type: number, minimum: 0, description: The volatility on the gamma clock., example: 0.12}
            nu: {type: number, minimum: 0, description: The variance of the clock. nu × (theta + sigma²/2) must be below 1., example: 0.2}
            theta: {type: number, description: The drift on the gamma clock., example: -0.14}
        - title: CGMY
          type: object
          required: [type, c, g, m, "y"]
          properties:
            type: {type: string, enum: [cgmy]}
            c: {type: number, minimum: 0, description: The activity of jumps., example: 0.1}
            g: {type: number, minimum: 0, exclusiveMinimum: true, description: The decay of the lower tail., example: 6}
            m: {type: number, minimum: 1, exclusiveMinimum: true, description: The decay of the upper tail., example: 12}
            "y": {type: number, minimum: 0, maximum: 2, exclusiveMaximum: true, description: The weight of small jumps., example: 1.3}
            volatility: {$ref: "#/components/schemas/Volatility"}
        - title: Normal inverse Gaussian
          type: object
          required: [type, alpha, beta, delta]
          properties:
            type: {type: string, enum: [nig]}
            alpha: {type: number, minimum: 0, exclusiveMinimum: true, description: The steepness of the tails., example: 15}
            beta: {type: number, description: "The skew, between −alpha and alpha − 1.", example: -5}
            delta: {type: number, minimum: 0, description: The scale., example: 0.5}
        - title: Heston
          type: object
          required: [type, v0, kappa, theta, sigma, rho]
          properties:
            type: {type: string, enum: [heston]}
            v0: {$ref: "#/components/schemas/V0"}
            kappa: {$ref: "#/components/schemas/Kappa"}
            theta: {$ref: "#/components/schemas/LongRunVariance"}
            sigma: {$ref: "#/components/schemas/VolatilityOfVariance"}
            rho: {$ref: "#/components/schemas/Rho"}
        - title: Bates
          type: object
          required: [type, v0, kappa, theta, sigma, rho, jump_intensity, jump_mean, jump_stddev]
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
          description: d ln S = reversion_speed × (ln long_run_level − ln S) dt + volatility dW. The rate only discounts.
          type: object
          required: [type, volatility, reversion_speed, long_run_level]
          properties:
            type: {type: string, enum: [mean_reverting]}
            volatility: {$ref: "#/components/schemas/Volatility"}
            reversion_speed: {type: number, minimum: 0, description: Per year., example: 2}
            long_run_level: {type: number, minimum: 0, exclusiveMinimum: true, description: The price that the asset is drawn to., example: 105}
    Payoff:
      description: What the contract pays when the asset's price is S.
      oneOf:
        - title: One strike
          description: A digital pays 1, and ½ exactly on its strike.
          type: object
          required: [type, strike]
          properties:
            type: {type: string, enum: [call, put, straddle, digital_call, digital_put]}
            strike: {$ref: "#/components/schemas/Strike"}
        - title: Forward
          description: Pays S − strike.
          type: object
          required: [type, strike]
          properties:
            type: {type: string, enum: [forward]}
            strike: {type: number, minimum: 0, example: 100}
        - title: Bull spread
          description: Long a call at the lower strike, and short one at the upper.
          type: object
          required: [type, lower_strike, upper_strike]
          properties:
            type: {type: string, enum: [bull_spread]}
            lower_strike: {type: number, minimum: 0, exclusiveMinimum: true, example: 95}
            upper_strike: {type: number, minimum: 0, exclusiveMinimum: true, example: 115}
        - title: Butterfly
          description: Calls at strike − width, strike and strike + width, held 1, −2 and 1.
          type: object
          required: [type, strike, width]
          properties:
            type: {type: string, enum: [butterfly]}
            strike: {$ref: "#/components/schemas/Strike"}
            width: {type: number, minimum: 0, exclusiveMinimum: true, description: At most the strike., example: 10}
        - title: Swing
          description: A put spread from min_price to put_strike, plus a call spread from call_strike to max_price.
          type: object
          required: [type, min_price, put_strike, call_strike, max_price]
          properties:
            type: {type: string, enum: [swing]}
            min_price: {type: number, minimum: 0, example: 60}
            put_strike: {type: number, description: Above min_price., example: 95}
            call_strike: {type: number, description: At least put_strike., example: 105}
            max_price: {type: number, description: Above call_strike., example: 160}
        - title: Legs
          description: The sum of simple contracts.
          type: object
          required: [type, legs]
          properties:
            type: {type: string, enum: [legs]}
            legs:
              type: array
              minItems: 1
              maxItems: 1000
              example: [{type: put, strike: 90, quantity: 1}, {type: call, strike: 110, quantity: -1}]
              items:
                type: object
                required: [type, strike, quantity]
                properties:
                  type: {type: string, enum: [call, put, digital_call, digital_put, forward]}
                  strike: {type: number, minimum: 0, example: 100}
                  quantity: {type: number, description: Negative for a leg that is sold., example: 1}

    Price: {type: number, description: Finite and inside the no-arbitrage bounds.}
    ErrorEstimate: {type: number, minimum: 0, description: "At least the true numerical error. For Monte Carlo, four standard errors."}
    UsedTolerance: {type: number, description: "The tolerance asked for, or the default."}
    Converged: {type: boolean, description: "Whether `error_estimate` ≤ `tolerance`. If not, the best price is still given, and a warning says why."}
    Numbers: {type: array, items: {type: number}}
    Greeks:
      type: object
      required: [delta, gamma, theta, rho]
      properties:
        delta: {type: number}
        gamma: {type: number}
        theta: {type: number, description: Per year of passing time.}
        rho: {type: number}
        vega: {type: number, description: "Per unit of `volatility`, or of √`v0`. Absent where the model has neither."}
    Numerics:
      type: object
      required: [method, terms]
      properties:
        method: {type: string, description: "The method used, such as `cos`, `contour` or `closed_form`."}
        terms: {type: integer, description: "The length of the series, or the number of nodes."}
        range: {type: array, items: {type: number}, description: "The series' [low, high] of the asset's price."}
    Warnings:
      type: array
      items:
        type: object
        required: [code, detail]
        properties:
          code: {type: string, description: For programs to match on., example: not_converged}
          detail: {type: string}
    Timing:
      type: object
      description: In microseconds. The `Server-Timing` header has the same in milliseconds.
      required: [queue_us, compute_us]
      properties:
        queue_us: {type: number}
        compute_us: {type: number, description: All of the engine's work.}

    EuropeanRequest:
      type: object
      description: The default tolerance is 1e-10 × spot.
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
        greeks: {$ref: "#/components/schemas/WantGreeks"}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        method:
          type: string
          enum: [cos, sin, carr_madan, closed_form, monte_carlo]
          description: |
            A named method is the one used, or the request is refused. With none, the engine uses `cos`, and turns to
            `contour` or `closed_form` where the series cannot reach the tolerance.
        paths: {type: integer, minimum: 2, description: For `monte_carlo`., example: 100000}
        seed: {$ref: "#/components/schemas/Seed"}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    EuropeanResponse:
      type: object
      required: [price, error_estimate, tolerance, converged, forward, numerics, warnings, timing]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        standard_error: {type: number, description: For `monte_carlo`.}
        forward: {type: number}
        implied_volatility: {type: number, description: "For a call or put, where the price's error moves it by under 0.1%."}
        greeks: {$ref: "#/components/schemas/Greeks"}
        numerics: {$ref: "#/components/schemas/Numerics"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    ChainRequest:
      type: object
      description: The default tolerance is 1e-10 × spot.
      required: [spot, rate, model, type, expiries]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/Model"}
        type: {type: string, enum: [call, put]}
        expiries:
          type: array
          minItems: 1
          items:
            type: object
            required: [strikes]
            properties:
              maturity: {$ref: "#/components/schemas/Maturity"}
              expiry: {$ref: "#/components/schemas/Expiry"}
              strikes: {type: array, minItems: 1, items: {$ref: "#/components/schemas/Strike"}, example: [90, 100, 110]}
              rate: {type: number, description: Replaces the request's rate. `rho` moves all rates together., example: 0.05}
              forward: {type: number, minimum: 0, exclusiveMinimum: true, description: "Replaces the model's forward. For Greeks it moves in proportion to spot, and stays when rates or time move.", example: 103}
        greeks: {$ref: "#/components/schemas/WantGreeks"}
        implied_volatilities: {type: boolean, description: Adds that list to each expiry.}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        method: {type: string, enum: [cos, sin, carr_madan, closed_form], description: "As for one option. `carr_madan` takes one FFT for each expiry."}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    ChainResponse:
      type: object
      description: "`error_estimate` covers every price, and `numerics` describes the longest series."
      required: [expiries, error_estimate, tolerance, converged, numerics, warnings, timing]
      properties:
        expiries:
          type: array
          items:
            type: object
            description: The lists are in the order of the strikes.
            required: [maturity, forward, prices]
            properties:
              maturity: {type: number}
              forward: {type: number}
              prices: {$ref: "#/components/schemas/Numbers"}
              greeks:
                type: object
                properties:
                  delta: {$ref: "#/components/schemas/Numbers"}
                  gamma: {$ref: "#/components/schemas/Numbers"}
                  theta: {$ref: "#/components/schemas/Numbers"}
                  rho: {$ref: "#/components/schemas/Numbers"}
                  vega: {$ref: "#/components/schemas/Numbers"}
              implied_volatilities: {type: array, items: {type: number, nullable: true}, description: Null where the price does not determine one.}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        numerics: {$ref: "#/components/schemas/Numerics"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    BatchRequest:
      type: object
      required: [requests]
      properties:
        requests:
          type: array
          items:
            type: object
            required: [route, body]
            properties:
              route: {type: string, description: Any POST route but the batch., example: /v1/price/european}
              body: {type: object, description: That route's request.}
    BatchResponse:
      type: object
      required: [results, warnings, timing]
      properties:
        results:
          type: array
          items:
            type: object
            required: [status, body]
            properties:
              status: {type: integer}
              body: {type: object, description: "The route's response, or its problem."}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
