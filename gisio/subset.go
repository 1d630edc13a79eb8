package gisio

// Subset returns a layer of the given rows, in that order. A row may repeat.
func (l *Layer) Subset(rows []int) *Layer {
	sub := *l
	sub.Geometries, sub.rowNumbers = pick(l.Geometries, rows), pick(l.rowNumbers, rows)
	sub.Fields, sub.Repaired, sub.heights = nil, nil, pick(l.Heights(), rows)
	for _, field := range l.Fields {
		c := &field.column
		c.Reals, c.Integers, c.Texts, c.Null = pick(c.Reals, rows), pick(c.Integers, rows), pick(c.Texts, rows), pick(c.Null, rows)
		sub.Fields = append(sub.Fields, field)
	}
	repaired := map[int]bool{}
	for _, row := range l.Repaired {
		repaired[row] = true
	}
	for i, row := range rows {
		if repaired[row] {
			sub.Repaired = append(sub.Repaired, i)
		}
	}
	return &sub
}

// pick returns the values at the given rows. A column that is not in use stays empty.
func pick[T any](values []T, rows []int) []T {
	if len(values) == 0 {
		return nil
	}
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = values[row]
	}
	return picked
}
