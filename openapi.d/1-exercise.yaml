paths:
  /v1/price/bermudan:
    post:
      tags: [Pricing]
      operationId: bermudan
      summary: Bermudan option
      description: Prices any payoff that can be taken once, on one of some dates. Every model but Heston and Bates works.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/BermudanRequest"}
            examples:
              put:
                summary: Put with 10 dates
                value:
                  spot: 100
                  rate: 0.1
                  maturity: 1
                  model: {type: black_scholes, volatility: 0.2}
                  payoff: {type: put, strike: 110}
                  exercise: {count: 10}
                  greeks: true
              butterfly:
                summary: Butterfly under jumps, on uneven dates
                value:
                  spot: 100
                  rate: 0.05
                  model: {type: merton, volatility: 0.2, jump_intensity: 0.5, jump_mean: -0.15, jump_stddev: 0.2}
                  payoff: {type: butterfly, strike: 105, width: 15}
                  exercise: {times: [0.1, 0.25, 0.3, 0.5, 0.75, 1]}
      responses:
        "200":
          description: The price, or a chart of the exercise regions or the value surface.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ExerciseResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/price/american:
    post:
      tags: [Pricing]
      operationId: american
      summary: American option
      description: Prices any payoff that can be taken once, at any time from now on. Every model but Heston and Bates works.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/AmericanRequest"}
            examples:
              put:
                summary: Black–Scholes put
                value:
                  spot: 100
                  rate: 0.1
                  maturity: 1
                  model: {type: black_scholes, volatility: 0.2}
                  payoff: {type: put, strike: 110}
                  greeks: true
              jumps:
                summary: Put under jumps
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 0.5
                  model: {type: merton, volatility: 0.2, jump_intensity: 0.5, jump_mean: -0.15, jump_stddev: 0.2}
                  payoff: {type: put, strike: 100}
      responses:
        "200":
          description: The price, or a chart of the exercise regions or the value surface.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/ExerciseResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/price/swing:
    post:
      tags: [Pricing]
      operationId: swing
      summary: Swing option
      description: Prices a payoff that can be taken many times, in several volumes, with a recovery time after each. Every model but Heston and Bates works.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/SwingRequest"}
            examples:
              gas:
                summary: Gas, in two volumes
                value:
                  spot: 22
                  rate: 0.03
                  maturity: 1
                  model: {type: mean_reverting, volatility: 0.6, reversion_speed: 4, long_run_level: 24}
                  payoff: {type: swing, min_price: 10, put_strike: 20, call_strike: 25, max_price: 50}
                  exercise: {count: 52}
                  actions: [{volume: 1, recovery: 0.03}, {volume: 3, recovery: 0.12}]
              rights:
                summary: Six rights and a base load
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 1
                  model: {type: black_scholes, volatility: 0.3}
                  payoff: {type: put, strike: 100}
                  exercise: {count: 60}
                  actions: [{volume: 1, recovery: 0}]
                  max_exercises: 6
                  base_load: {volume: 1, price: 100}
      responses:
        "200":
          description: The price, or a chart of the exercise regions or the value surface.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/SwingResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
components:
  schemas:

    Exercise:
      type: object
      description: |
        Give one of the three. With `times` or `dates` the last one is the maturity, which may then be left out.
        A time of 0 allows exercise now. Past ones are dropped with a warning.
      properties:
        count: {type: integer, minimum: 1, description: "Dates at T/n, 2T/n, …, T.", example: 10}
        times: {type: array, minItems: 1, items: {type: number}, description: In years., example: [0.25, 0.5, 1]}
        dates: {type: array, minItems: 1, items: {type: string}, description: Counted from `valuation_date`., example: ["2026-09-18", "2027-03-19"]}
    WantBoundary: {type: boolean, default: true, description: False leaves `exercise_boundary` out.}
    WantValueSurface: {type: boolean, description: Adds `value_surface` to the response.}
    BoundaryRange:
      type: array
      description: "The [low, high] of spot over which regions and values are reliable. By default it spans the strikes and three standard deviations of the log price."
      minItems: 2
      maxItems: 2
      items: {type: number, minimum: 0, exclusiveMinimum: true}
      example: [50, 200]
    ExerciseBoundary:
      type: array
      description: In time order, one entry for each exercise date, or 33 even times for an American.
      items:
        type: object
        required: [time, regions]
        properties:
          time: {type: number}
          regions:
            type: array
            description: The ranges of spot where exercising is best. There may be none, one or many.
            items:
              type: object
              required: [lower, upper]
              properties:
                lower: {type: number, nullable: true, description: Null if the region runs past the low end of `boundary_range`.}
                upper: {type: number, nullable: true, description: Null if it runs past the high end.}
                volume: {type: number, description: "The volume to take, in a swing."}
    ValueSurface:
      type: object
      description: The contract's value today and on up to 200 exercise dates, in the money of each, for a holder who is free to act.
      required: [times, spots, values]
      properties:
        times: {$ref: "#/components/schemas/Numbers"}
        spots: {$ref: "#/components/schemas/Numbers"}
        values: {type: array, items: {$ref: "#/components/schemas/Numbers"}, description: "`values[time][spot]`."}
    BermudanRequest:
      type: object
      description: The default tolerance is 1e-8 × spot. Theta lets time pass while the dates stay where they are.
      required: [spot, rate, model, payoff, exercise]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/Model"}
        payoff: {$ref: "#/components/schemas/Payoff"}
        exercise: {$ref: "#/components/schemas/Exercise"}
        greeks: {$ref: "#/components/schemas/WantGreeks"}
        boundary: {$ref: "#/components/schemas/WantBoundary"}
        boundary_range: {$ref: "#/components/schemas/BoundaryRange"}
        value_surface: {$ref: "#/components/schemas/WantValueSurface"}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    AmericanRequest:
      type: object
      description: The default tolerance is 1e-6 × spot.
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
        boundary: {$ref: "#/components/schemas/WantBoundary"}
        boundary_range: {$ref: "#/components/schemas/BoundaryRange"}
        value_surface: {$ref: "#/components/schemas/WantValueSurface"}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    ExerciseResponse:
      type: object
      required: [price, error_estimate, tolerance, converged, european_price, numerics, warnings, timing]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        european_price: {type: number, description: "The price with exercise at maturity alone."}
        greeks: {$ref: "#/components/schemas/Greeks"}
        boundary_range: {$ref: "#/components/schemas/BoundaryRange"}
        exercise_boundary: {$ref: "#/components/schemas/ExerciseBoundary"}
        value_surface: {$ref: "#/components/schemas/ValueSurface"}
        numerics: {$ref: "#/components/schemas/Numerics"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    SwingRequest:
      type: object
      description: The default tolerance is 1e-8 × spot × the most volume that can be taken.
      required: [spot, rate, model, payoff, exercise, actions]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        model: {$ref: "#/components/schemas/Model"}
        payoff: {$ref: "#/components/schemas/Payoff"}
        exercise: {$ref: "#/components/schemas/Exercise"}
        actions:
          type: array
          description: On each date the holder takes at most one action, and gets its volume times the payoff.
          minItems: 1
          maxItems: 100
          example: [{volume: 1, recovery: 0.1}]
          items:
            type: object
            required: [volume, recovery]
            properties:
              volume: {type: number, minimum: 0, exclusiveMinimum: true, example: 1}
              recovery: {type: number, minimum: 0, description: "The next action is allowed on the first later date at least so many years on, within 1e-9.", example: 0.1}
        max_exercises: {type: integer, minimum: 0, description: A cap on the number of actions., example: 6}
        base_load:
          type: object
          description: A volume that the holder buys at a fixed price on every exercise date.
          required: [volume, price]
          properties:
            volume: {type: number, example: 5}
            price: {type: number, example: 23}
        boundary_exercises_left: {type: integer, minimum: 0, description: "Report the regions of a holder with so many of `max_exercises` left, in place of all.", example: 1}
        greeks: {$ref: "#/components/schemas/WantGreeks"}
        boundary: {$ref: "#/components/schemas/WantBoundary"}
        boundary_range: {$ref: "#/components/schemas/BoundaryRange"}
        value_surface: {$ref: "#/components/schemas/WantValueSurface"}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    SwingResponse:
      type: object
      description: "`price` is `swing_value` + `base_load_value`. The Greeks, the curve and the surface include the base load."
      required: [price, error_estimate, tolerance, converged, swing_value, base_load_value, european_price, forwards, value_curve, numerics, warnings, timing]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        swing_value: {type: number}
        base_load_value: {type: number}
        european_price: {type: number, description: "Of the payoff on the last date, for a volume of 1."}
        forwards: {type: array, items: {type: number}, description: One for each exercise date.}
        value_curve:
          type: object
          description: Today's value over `boundary_range`; with no boundary, over one standard deviation around spot.
          required: [spots, values]
          properties:
            spots: {$ref: "#/components/schemas/Numbers"}
            values: {$ref: "#/components/schemas/Numbers"}
        greeks: {$ref: "#/components/schemas/Greeks"}
        boundary_range: {$ref: "#/components/schemas/BoundaryRange"}
        exercise_boundary: {$ref: "#/components/schemas/ExerciseBoundary"}
        value_surface: {$ref: "#/components/schemas/ValueSurface"}
        numerics: {$ref: "#/components/schemas/Numerics"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
