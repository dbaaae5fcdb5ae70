package analysis

import "lpscale/harness/internal/warning"

// Prediction is a curve that was not measured. It is no series, so it is never compared and never gated. Each of its
// bands is meant to hold the true value 9 times in 10.
type Prediction struct {
	// Series is the label of the series that is continued, or of the family whose size is predicted.
	Series string `json:"series"`
	// Predicted is always true. It is there for programs that take figures from series and predictions alike.
	Predicted bool `json:"predicted"`
	// Size is 0 for a series that has none.
	Size int `json:"size"`
	// From has the labels of the series that the prediction rests on, by ascending size.
	From   []string         `json:"from"`
	Points []PredictedPoint `json:"points"`
	// Recommended is the count to ask for, among the measured and the predicted counts.
	Recommended *PredictedCount `json:"recommended,omitempty"`
	// Boundary is given only for another size, and only if the nearest measured size has reached its own.
	Boundary *PredictedCount `json:"boundary,omitempty"`
	// SelfCheck is nil if there is too little data to hide any.
	SelfCheck *SelfCheck `json:"self_check,omitempty"`
	Warnings  []string   `json:"warnings,omitempty"`

	// kinds has the kind of each of the Warnings.
	kinds map[string]warning.Kind
}

// IsOfOtherSize reports whether the prediction is of a size, and not of further counts of one series.
func (p Prediction) IsOfOtherSize() bool { return len(p.From) > 1 }

// PredictedPoint is the time at one count. For a series that has a Unit, the seconds are the reciprocals of rates.
type PredictedPoint struct {
	Workers     int     `json:"workers"`
	Seconds     float64 `json:"seconds"`
	SecondsLow  float64 `json:"seconds_low"`
	SecondsHigh float64 `json:"seconds_high"`
	// Nodes and the node-hours are 0 where the nodes are not known.
	Nodes         int     `json:"nodes,omitempty"`
	NodeHours     float64 `json:"node_hours,omitempty"`
	NodeHoursLow  float64 `json:"node_hours_low,omitempty"`
	NodeHoursHigh float64 `json:"node_hours_high,omitempty"`
}

// PredictedCount is a worker count with its band, and the time there.
type PredictedCount struct {
	PredictedPoint
	Low  int `json:"low"`
	High int `json:"high"`
	// IsOpen is set where High is the largest count that was considered, so that the band may reach further.
	IsOpen bool `json:"open,omitempty"`
	// IsMeasured is set where the time at this count is a measured one. It has no band then.
	IsMeasured bool `json:"measured,omitempty"`
}

// SelfCheck says how well the method predicts the user's own largest size or counts from the rest of the data.
type SelfCheck struct {
	// Size is the size that was hidden, or 0 if counts were.
	Size int `json:"size,omitempty"`
	// Workers are the counts whose times were predicted, and Covered says how many of those lay within their bands.
	Workers []int `json:"workers"`
	Covered int   `json:"covered"`
	// An error is the larger of the predicted and the true time, divided by the smaller.
	MedianError  float64 `json:"median_error"`
	LargestError float64 `json:"largest_error"`
}
