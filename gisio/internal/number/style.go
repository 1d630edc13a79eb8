package number

// Style is what is known of how a column writes its numbers. It settles whether
// 1,250 is one and a quarter or over a thousand.
type Style struct {
	Column    Marks // the decimal marks that the column's other cells prove
	File      Marks // and those that the whole file's do
	Delimiter byte  // of a text file, else 0
	// Workbook is true where number cells are stored with a point whatever the
	// author's language, so that a point proves nothing about text cells.
	Workbook bool
}

// Proven returns the decimal marks that the unambiguous cells use.
func Proven(cells []string) Marks {
	var marks Marks
	for _, text := range cells {
		if cell := Parse(text); !cell.Ambiguous {
			marks |= cell.Mark
		}
	}
	return marks
}

// Resolve returns the value of a cell that has one, and false if the
// style leaves it ambiguous.
func (s Style) Resolve(cell Cell) (value float64, ok bool) {
	if !cell.Ambiguous {
		return cell.Value, true
	}
	switch s.decimalMark(cell.Mark) {
	case cell.Mark:
		return cell.Value, true
	case Point, Comma:
		return cell.Grouped, true
	}
	return 0, false
}

// decimalMark returns the decimal mark in force for an ambiguous cell that
// shows the given sign: none or both if there is no telling.
func (s Style) decimalMark(shown Marks) Marks {
	switch {
	case s.Workbook && shown == Point && s.File&Comma != 0:
		return 0 // a text cell, since the reader spells such number cells as 1.2500
	case s.Workbook && shown == Point:
		return Point
	case s.Workbook:
		return s.File & Comma
	case s.Column != 0:
		return s.Column
	case shown == Point && s.Delimiter == ',' && s.File == Comma:
		return 0
	case shown == Point && s.Delimiter == ',':
		return Point
	case s.File != 0:
		return s.File
	case shown == Point && s.Delimiter != ';':
		// Semicolons are the habit of the countries that write 1.250 for 1250.
		return Point
	}
	return 0
}
