package analysis

import (
	"cmp"
	"slices"

	"lpscale/harness/internal/dimension"
	"lpscale/internal/list"
)

// SizeStudy is a set of series that differ only in the size of their problem.
type SizeStudy struct {
	// Family stands for them all. It has no size and no points.
	Family Series
	// Key is the name of the dimension that holds the size, such as n.
	Key string
	// Series ascend by size.
	Series []Series
}

// Study is a size study with what it shows. In summary.json it names its series by their labels.
type Study struct {
	SizeStudy `json:"-"`
	Name      string   `json:"family"`
	Dimension string   `json:"dimension"`
	Predicted bool     `json:"predicted"`
	Labels    []string `json:"series"`
	Growth    Growth   `json:"growth"`
}

// studySizes sets Studies.
func (s *Summary) studySizes() {
	s.Studies = nil
	for _, sizes := range SizeStudies(s.Series) {
		s.Studies = append(s.Studies, Study{
			SizeStudy: sizes,
			Name:      sizes.Family.Label(),
			Dimension: sizes.Key,
			Predicted: sizes.Family.Predicted,
			Labels:    list.Map(sizes.Series, Series.Label),
			Growth:    sizes.Growth(),
		})
	}
}

// SizeStudies returns the studies among some series. Each has at least two sizes with a time.
func SizeStudies(series []Series) []SizeStudy {
	isSize := func(d dimension.Dimension) bool { return d.IsSize }
	butSize := func(d dimension.Dimension) bool { return !d.IsSize }
	series = slices.DeleteFunc(slices.Clone(series), func(s Series) bool {
		return s.Size == 0 || s.Weak || len(s.Points) == 0 || !slices.ContainsFunc(s.DimensionList, isSize)
	})
	type kind struct {
		dimensions, unit, counts string
		isPredicted              bool
	}
	var studies []SizeStudy
	for _, group := range list.Group(series, func(s Series) kind {
		id := s.DimensionList.Where(butSize).ID()
		return kind{dimensions: id, unit: s.Unit, counts: s.Counts, isPredicted: s.Predicted}
	}) {
		study := SizeStudy{Series: group}
		slices.SortStableFunc(study.Series, func(a, b Series) int { return a.Size - b.Size })
		study.Series = slices.CompactFunc(study.Series, func(a, b Series) bool { return a.Size == b.Size })
		if len(study.Series) < 2 {
			continue
		}
		first := study.Series[0]
		study.Key = first.DimensionList.Where(isSize)[0].Key
		study.Family = Series{Identity: first.Identity, Source: first.Source}
		study.Family.Problem = cmp.Or(first.Family, first.Problem)
		study.Family.Size = 0
		study.Family.setDimensions(first.DimensionList.Where(butSize))
		studies = append(studies, study)
	}
	return studies
}

// LeastBoundary returns the boundary if it was reached, and otherwise the count that it is known to be at least.
func (s Series) LeastBoundary() int {
	b := s.Boundary
	if b.Reached || b.Low == 0 && b.Workers == s.LastReal().Workers {
		return b.Workers
	}
	return cmp.Or(b.Low, b.Knee)
}

// LastReal returns the last point, leaving out those past the boundary that are oversubscribed.
func (s Series) LastReal() Point {
	i := len(s.Points) - 1
	for s.Points[i].Oversubscribed && s.Points[i].Workers > s.Boundary.Workers {
		i--
	}
	return s.Points[i]
}

// HasBoundary reports whether the series' boundary means anything. That needs two counts under strong scaling, and a
// base time that is more than a bound.
func (s Series) HasBoundary() bool { return len(s.Points) > 1 && !s.Weak && !s.Points[0].Bound }
