paths:
  /v1/price/ddcos:
    post:
      tags: [Pricing]
      operationId: ddcos
      summary: Price from data
      description: |
        Prices any payoff with no model: from `samples` of the price at maturity, or from a price `history`.
        A file goes as it is: `curl -F spec=@spec.json -F history=@prices.csv`. The spec's `history` then holds only options.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/DDCOSRequest"}
            examples:
              history:
                summary: Put from a made-up daily history
                value:
                  rate: 0.03
                  maturity: 0.02
                  payoff: {type: put, strike: 105}
                  greeks: true
                  history:
                    periods_per_year: 365
                    prices: [100.0, 101.83, 102.68, 103.8, 103.51, 103.69, 104.19, 96.91, 94.58, 100.33, 100.04, 100.29, 100.77, 106.01, 106.89, 107.94,
                      110.29, 115.05, 115.67, 118.83, 119.23, 122.11, 120.06, 120.55, 120.59, 121.91, 127.67, 127.47, 128.94,
                      121.52, 122.65, 120.77, 119.37, 122.85, 123.18, 118.85, 110.69, 113.31, 113.15, 111.94, 110.3, 109.52,
                      111.72, 111.57, 114.55, 111.28, 108.74, 109.18, 107.87, 109.91, 111.27, 110.56, 108.78, 106.73, 109.19,
                      108.27, 108.99, 106.86, 108.32, 107.41, 106.65]
              samples:
                summary: Call from samples
                value:
                  spot: 100
                  rate: 0.05
                  maturity: 1
                  payoff: {type: call, strike: 105}
                  greeks: true
                  samples: [63.8, 69.6, 72.9, 75.3, 77.3, 79.0, 80.5, 81.9, 83.1, 84.3, 85.5, 86.6, 87.6, 88.6, 89.6, 90.5, 91.4, 92.3, 93.2, 94.1, 95.0,
                    95.8, 96.7, 97.5, 98.4, 99.2, 100.1, 100.9, 101.8, 102.6, 103.5, 104.3, 105.2, 106.1, 107.0, 107.9, 108.9,
                    109.8, 110.8, 111.8, 112.8, 113.9, 115.0, 116.1, 117.3, 118.6, 119.9, 121.2, 122.7, 124.2, 125.9, 127.7,
                    129.7, 131.9, 134.5, 137.4, 141.0, 145.7, 152.5, 166.3]
          multipart/form-data:
            schema:
              type: object
              required: [history]
              properties:
                spec: {$ref: "#/components/schemas/DDCOSRequest"}
                history: {$ref: "#/components/schemas/HistoryFile"}
      responses:
        "200":
          description: The price.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/DDCOSResponse"}
        default: {$ref: "#/components/responses/Problem"}
  /v1/history:
    post:
      tags: [Analysis]
      operationId: history
      summary: Price history
      description: Reads a history, shows what was read, and describes its log returns. The body is a file or JSON.
      parameters:
        - {name: column, in: query, schema: {$ref: "#/components/schemas/HistoryColumn"}}
        - {name: date_format, in: query, schema: {$ref: "#/components/schemas/DateFormat"}}
        - {name: decimal, in: query, schema: {$ref: "#/components/schemas/DecimalMark"}}
        - {name: periods_per_year, in: query, schema: {$ref: "#/components/schemas/PeriodsPerYear"}}
        - {name: lookback, in: query, schema: {$ref: "#/components/schemas/Lookback"}}
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/HistoryRequest"}
            examples:
              daily:
                summary: Made-up daily prices
                value:
                  periods_per_year: 365
                  prices: [100.0, 101.83, 102.68, 103.8, 103.51, 103.69, 104.19, 96.91, 94.58, 100.33, 100.04, 100.29, 100.77, 106.01, 106.89, 107.94,
                    110.29, 115.05, 115.67, 118.83, 119.23, 122.11, 120.06, 120.55, 120.59, 121.91, 127.67, 127.47, 128.94,
                    121.52, 122.65, 120.77, 119.37, 122.85, 123.18, 118.85, 110.69, 113.31, 113.15, 111.94, 110.3, 109.52, 111.72,
                    111.57, 114.55, 111.28, 108.74, 109.18, 107.87, 109.91, 111.27, 110.56, 108.78, 106.73, 109.19, 108.27,
                    108.99, 106.86, 108.32, 107.41, 106.65, 105.77, 103.6, 99.33, 101.88, 101.43, 102.19, 100.66, 95.73, 95.98,
                    96.71, 98.07, 97.18, 98.24, 100.77, 103.71, 101.86, 103.76, 101.71, 105.45, 107.21, 106.16, 107.42, 106.57,
                    109.33, 109.36, 108.07, 108.83, 110.18, 111.25, 112.93]
          text/csv:
            schema: {$ref: "#/components/schemas/HistoryFile"}
          application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
            schema: {$ref: "#/components/schemas/HistoryFile"}
          multipart/form-data:
            schema:
              type: object
              required: [history]
              properties:
                spec: {$ref: "#/components/schemas/HistoryRequest"}
                history: {$ref: "#/components/schemas/HistoryFile"}
      responses:
        "200":
          description: The history, or a histogram and QQ plot of its returns.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/HistoryResponse"}
            image/svg+xml: {}
            image/png: {}
        default: {$ref: "#/components/responses/Problem"}
  /v1/copula/fit:
    post:
      tags: [Analysis]
      operationId: copula_fit
      summary: Copula fit
      description: Joins two histories on their dates, and fits each copula to the ranks of their log returns by maximum likelihood.
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/CopulaFitRequest"}
            examples:
              pair:
                summary: Two made-up assets
                value:
                  histories:
                    - dates: ["2024-03-20", "2024-03-21", "2024-03-22", "2024-03-23", "2024-03-24", "2024-03-25", "2024-03-26", "2024-03-27", "2024-03-28",
                        "2024-03-29", "2024-03-30", "2024-03-31", "2024-04-01", "2024-04-02", "2024-04-03", "2024-04-04",
                        "2024-04-05", "2024-04-06", "2024-04-07", "2024-04-08", "2024-04-09", "2024-04-10", "2024-04-11",
                        "2024-04-12", "2024-04-13"]
                      prices: [100.0, 101.83, 102.68, 103.8, 103.51, 103.69, 104.19, 96.91, 94.58, 100.33, 100.04, 100.29, 100.77, 106.01, 106.89, 107.94,
                        110.29, 115.05, 115.67, 118.83, 119.23, 122.11, 120.06, 120.55, 120.59]
                    - dates: ["2024-03-20", "2024-03-21", "2024-03-22", "2024-03-23", "2024-03-24", "2024-03-25", "2024-03-26", "2024-03-27", "2024-03-28",
                        "2024-03-29", "2024-03-30", "2024-03-31", "2024-04-01", "2024-04-02", "2024-04-03", "2024-04-04",
                        "2024-04-05", "2024-04-06", "2024-04-07", "2024-04-08", "2024-04-09", "2024-04-10", "2024-04-11",
                        "2024-04-12", "2024-04-13"]
                      prices: [40.0, 40.33, 41.39, 42.11, 41.65, 41.8, 42.47, 40.74, 39.8, 42.07, 42.26, 41.48, 40.66, 42.19, 42.77, 44.2, 45.96, 47.48,
                        48.68, 50.9, 50.03, 51.93, 52.0, 52.62, 52.95]
          multipart/form-data:
            schema:
              type: object
              required: [history]
              properties:
                spec: {$ref: "#/components/schemas/CopulaFitRequest"}
                history: {type: array, minItems: 1, maxItems: 2, items: {$ref: "#/components/schemas/HistoryFile"}}
      responses:
        "200":
          description: The fits, best first.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/CopulaFitResponse"}
        default: {$ref: "#/components/responses/Problem"}
components:
  schemas:
    HistoryFile:
      type: string
      format: binary
      description: |
        CSV or xlsx, in any common dialect, encoding and order. The adjusted close is preferred to the close. Rows with no price,
        a price of 0 or a repeated date are dropped with a warning. What is ambiguous is a 422 that names the option to set.
    HistoryPrices:
      type: array
      description: Oldest first, unless `dates` say otherwise. A 0 is dropped with a warning. Left out with a file.
      minItems: 2
      items: {type: number, minimum: 0}
      example: [100, 101.5, 99.8, 100.9]
    HistoryDates:
      type: array
      description: One for each price, as ISO dates, timestamps or in any other form that a file may have.
      items: {type: string}
      example: ["2026-03-17", "2026-03-18", "2026-03-19", "2026-03-20"]
    PeriodsPerYear: {type: number, minimum: 0.001, description: "Inferred from the dates (365 with weekends, 252 without, 52, 12, intraday), and required without them.", example: 252}
    Lookback: {type: integer, minimum: 1, description: Keeps only the latest so many returns., example: 365}
    HistoryColumn: {type: string, description: "A file's column of prices, by its name or its number from 1.", example: Close}
    DateFormat: {type: string, description: "The order in dates such as 01/02/2026: `dmy`, `mdy`, `ymd`, or a pattern such as `DD/MM/YYYY`.", example: dmy}
    DecimalMark: {type: string, enum: [point, comma], description: "A file's decimal mark, for prices such as 1.234."}
    History:
      type: object
      description: |
        Past prices. With n = maturity × `periods_per_year`, the log return to maturity is the sum of h = max(1, round(n)) independent
        draws from their log returns, multiplied by √(n/h) and shifted so that the forward is right.
      properties:
        prices: {$ref: "#/components/schemas/HistoryPrices"}
        dates: {$ref: "#/components/schemas/HistoryDates"}
        periods_per_year: {$ref: "#/components/schemas/PeriodsPerYear"}
        lookback: {$ref: "#/components/schemas/Lookback"}
        column: {$ref: "#/components/schemas/HistoryColumn"}
        date_format: {$ref: "#/components/schemas/DateFormat"}
        decimal: {$ref: "#/components/schemas/DecimalMark"}
    HistorySummary:
      type: object
      description: What was read of a history, after its lookback.
      required: [returns]
      properties:
        column: {type: string, description: The file's column that the prices came from.}
        returns: {type: integer}
        periods_per_year: {type: number}
        first_date: {type: string}
        last_date: {type: string}
    Samples:
      type: array
      description: Prices of the asset at maturity under the pricing measure, used as they are. Past prices belong in `history`.
      minItems: 2
      items: {type: number, minimum: 0, exclusiveMinimum: true}
      example: [88.1, 97.4, 104.9, 121.3]
    Regularization:
      type: object
      description: For `samples`. Term k of the series is divided by 1 + gamma k^(2(order + 1)).
      properties:
        gamma: {type: number, minimum: 0, description: "The default is ln ln n / n, or less where that would bias the price.", example: 0.001}
        order: {type: integer, minimum: 0, maximum: 8, description: The default is 0., example: 0}
    DDCOSRequest:
      type: object
      description: |
        Give `samples` or `history`. `spot` defaults to a history's latest price; samples need it only for `greeks`.
        The default tolerance is 1e-6 × spot for a history, and half the standard error for samples.
      required: [rate, payoff]
      properties:
        spot: {$ref: "#/components/schemas/Spot"}
        rate: {$ref: "#/components/schemas/Rate"}
        dividend_yield: {$ref: "#/components/schemas/DividendYield"}
        maturity: {$ref: "#/components/schemas/Maturity"}
        expiry: {$ref: "#/components/schemas/Expiry"}
        valuation_date: {$ref: "#/components/schemas/ValuationDate"}
        payoff: {$ref: "#/components/schemas/Payoff"}
        history: {$ref: "#/components/schemas/History"}
        samples: {$ref: "#/components/schemas/Samples"}
        regularization: {$ref: "#/components/schemas/Regularization"}
        greeks: {$ref: "#/components/schemas/WantGreeks"}
        tolerance: {$ref: "#/components/schemas/Tolerance"}
        terms: {$ref: "#/components/schemas/Terms"}
        range: {$ref: "#/components/schemas/Range"}
    DDCOSResponse:
      type: object
      required: [price, standard_error, error_estimate, tolerance, converged, forward, numerics, warnings, timing]
      properties:
        price: {$ref: "#/components/schemas/Price"}
        standard_error: {type: number, description: "From the data being finite. `error_estimate` is the numerical error alone."}
        error_estimate: {$ref: "#/components/schemas/ErrorEstimate"}
        tolerance: {$ref: "#/components/schemas/UsedTolerance"}
        converged: {$ref: "#/components/schemas/Converged"}
        spot: {type: number, description: The one used.}
        forward: {type: number, description: "That of `spot`, or without it the mean of the samples."}
        implied_volatility: {type: number, description: For a call or put whose price determines it.}
        greeks:
          type: object
          required: [delta, gamma]
          properties:
            delta: {type: number}
            gamma: {type: number, description: "From a smoothed density, as data has none of its own."}
        history: {$ref: "#/components/schemas/HistorySummary"}
        numerics:
          type: object
          required: [method, terms]
          properties:
            method: {type: string, description: "`ddcos`, or `direct_sum` for an average over every outcome."}
            terms: {type: integer, description: The length of the series.}
            range: {type: array, items: {type: number}, description: "The series' [low, high] of the asset's price."}
            draws: {type: integer, description: How many of the history's returns make the return to maturity.}
            regularization: {$ref: "#/components/schemas/Regularization"}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    HistoryRequest:
      type: object
      description: A history's fields, either bare or under `history` as in the other routes.
      properties:
        prices: {$ref: "#/components/schemas/HistoryPrices"}
        dates: {$ref: "#/components/schemas/HistoryDates"}
        periods_per_year: {$ref: "#/components/schemas/PeriodsPerYear"}
        lookback: {$ref: "#/components/schemas/Lookback"}
        column: {$ref: "#/components/schemas/HistoryColumn"}
        date_format: {$ref: "#/components/schemas/DateFormat"}
        decimal: {$ref: "#/components/schemas/DecimalMark"}
        history: {$ref: "#/components/schemas/History"}
    HistoryResponse:
      type: object
      required: [prices, periods_per_year, returns, warnings, timing]
      properties:
        dates: {type: array, items: {type: string}, description: "ISO dates, or RFC 3339 timestamps if intraday."}
        prices: {type: array, items: {type: number}, description: Oldest first.}
        column: {type: string, description: The file's column that the prices came from.}
        periods_per_year: {type: number}
        returns:
          type: object
          description: Of the log returns. What needs a spread is absent if they are all equal.
          required: [count, mean, volatility]
          properties:
            count: {type: integer}
            mean: {type: number, description: Of one period.}
            volatility: {type: number, description: "Annual, with n − 1."}
            skewness: {type: number}
            kurtosis: {type: number, description: 3 for a normal law.}
            jarque_bera:
              type: object
              description: A test of normality, which a small `p_value` rejects.
              required: [statistic, p_value]
              properties:
                statistic: {type: number}
                p_value: {type: number}
            stable:
              type: object
              description: The α-stable law that fits one period's return best, in Nolan's S1 parameters. It is not used for pricing.
              required: [alpha, beta, scale, location]
              properties:
                alpha: {type: number, description: "2 for a normal law, and less for fatter tails."}
                beta: {type: number}
                scale: {type: number}
                location: {type: number}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
    CopulaFitRequest:
      type: object
      properties:
        histories:
          type: array
          description: Files go in order to those that have no `prices`. The shorter `lookback` applies to both, after the join.
          minItems: 2
          maxItems: 2
          items: {$ref: "#/components/schemas/History"}
    CopulaFitResponse:
      type: object
      required: [kendall_tau, count, fits, histories, warnings, timing]
      properties:
        kendall_tau: {type: number, description: Kendall's τ-b of the log returns.}
        count: {type: integer, description: The pairs of returns.}
        fits:
          type: array
          description: Best first, by `aic`. Each `copula` is ready for `/v1/price/basket`.
          items:
            type: object
            required: [copula, log_likelihood, aic]
            properties:
              copula: {$ref: "#/components/schemas/Copula"}
              log_likelihood: {type: number}
              aic: {type: number}
        histories: {type: array, items: {$ref: "#/components/schemas/HistorySummary"}}
        warnings: {$ref: "#/components/schemas/Warnings"}
        timing: {$ref: "#/components/schemas/Timing"}
