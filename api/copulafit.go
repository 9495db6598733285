package api

// CopulaFitRequest is the body of /v1/copula/fit.
type CopulaFitRequest struct {
	// Histories are two, which are joined on their dates. With files they hold only options.
	Histories []History `json:"histories,omitempty"`
}

// Attach implements Uploader. The files go in order to the histories that have no prices.
func (r *CopulaFitRequest) Attach(c Check, files []File) {
	for len(r.Histories) < 2 {
		r.Histories = append(r.Histories, History{})
	}
	for i := range r.Histories {
		if h := &r.Histories[i]; h.Prices == nil && len(files) > 0 {
			h.attach(files[0])
			files = files[1:]
		}
	}
	if len(files) > 0 {
		c.Fail("histories", "must leave out the prices of each history that comes as a file")
	}
}

// Validate implements Request.
func (r *CopulaFitRequest) Validate(c Check) {
	if r.Histories == nil {
		c.Fail("histories", "is required, or two files in a form's history parts")
	}
	if c.Length("histories", len(r.Histories), 2, 2) {
		for i := range r.Histories {
			r.Histories[i].validate(c.Item("histories", i))
		}
	}
}

// CopulaFitResponse is the answer of /v1/copula/fit.
type CopulaFitResponse struct {
	// KendallTau is τ-b of the log returns.
	KendallTau float64 `json:"kendall_tau"`
	// Count is the number of pairs of returns.
	Count int `json:"count"`
	// Fits are best first, by AIC.
	Fits      []CopulaFit      `json:"fits"`
	Histories []HistorySummary `json:"histories"`
	Meta
}

// CopulaFit is the most likely copula of one type.
type CopulaFit struct {
	Copula        Copula  `json:"copula"`
	LogLikelihood float64 `json:"log_likelihood"`
	AIC           float64 `json:"aic"`
}
