package gdal

import (
	"fmt"
	"math"
	"strconv"
	"structs"
	"unsafe"

	"github.com/paulmach/orb"
)

// FieldType is the type of an attribute.
type FieldType uint8

// The types of attribute. Lists are read as Text.
const (
	Text FieldType = iota
	Real
	Integer32
	Integer64
	Boolean
	Date
	Time
	DateTime
	Binary
)

var ogrTypes = [...]int32{
	Text: oftString, Real: oftReal, Integer32: oftInteger, Integer64: oftInteger64, Boolean: oftInteger,
	Date: oftDate, Time: oftTime, DateTime: oftDateTime, Binary: oftBinary,
}

// IsInteger reports whether values of the type are held in Column.Integers.
func (t FieldType) IsInteger() bool { return t == Integer32 || t == Integer64 || t == Boolean }

// Column holds one attribute of every feature, in the slice that suits its
// type. Dates and times are ISO 8601 text.
type Column struct {
	Name     string
	Type     FieldType
	Reals    []float64 // NaN is null
	Integers []int64
	Null     []bool   // for Integers; nil if none is null
	Texts    []string // "" is null
}

// Len returns the number of values.
func (col *Column) Len() int { return len(col.Reals) + len(col.Integers) + len(col.Texts) }

// IsNull reports whether row i has no value.
func (col *Column) IsNull(i int) bool {
	switch {
	case col.Type == Real:
		return math.IsNaN(col.Reals[i])
	case col.Type.IsInteger():
		return i < len(col.Null) && col.Null[i]
	}
	return col.Texts[i] == ""
}

// rawField is OGRField, the union in which a feature holds a value. Reading it
// in place saves two calls a value.
type rawField [2]uint64

// The members of the union that are not plain numbers or pointers.
type (
	rawBinary struct {
		_    structs.HostLayout
		size int32
		data *byte
	}
	rawDate struct {
		_                                 structs.HostLayout
		year                              int16
		month, day, hour, minute, zone, _ uint8
		second                            float32
	}
)

func member[T any](f *rawField) *T { return (*T)(unsafe.Pointer(f)) }

// isSet looks for OGRUnsetMarker and OGRNullMarker, which fill three integers.
func (f *rawField) isSet() bool {
	const unset, null = -21121, -21122
	m := member[[3]int32](f)
	return m[0] != unset && m[0] != null || m[1] != m[0] || m[2] != m[0]
}

// rowReader appends the fields of each feature to columns.
type rowReader struct {
	columns []columnReader
	// adjacent is set once a feature has shown that its fields are one array,
	// as they are in every release so far, though none promises it.
	adjacent bool
}

func newRowReader(definition handle) *rowReader {
	r := new(rowReader)
	for j := range c.OGR_FD_GetFieldCount(definition) {
		r.columns = append(r.columns, newColumnReader(definition, j))
	}
	return r
}

func (r *rowReader) read(feature handle) {
	const size = handle(unsafe.Sizeof(rawField{}))
	var field handle
	adjacent := true
	for j := range r.columns {
		if field += size; j == 0 || !r.adjacent {
			asked := c.OGR_F_GetRawFieldRef(feature, int32(j))
			field, adjacent = asked, adjacent && (j == 0 || asked == field)
		}
		r.columns[j].read(feature, at[rawField](field))
	}
	r.adjacent = adjacent
}

// columnReader appends one field of each feature to a column.
type columnReader struct {
	Column
	index  int32
	stored int32 // OGR's type
	single bool  // stored as float32
}

func newColumnReader(definition handle, index int32) columnReader {
	field := c.OGR_FD_GetFieldDefn(definition, index)
	subtype := c.OGR_Fld_GetSubType(field)
	r := columnReader{index: index, stored: c.OGR_Fld_GetType(field), single: subtype == ofstFloat32}
	r.Name = c.OGR_Fld_GetNameRef(field)
	for t, ogrType := range ogrTypes {
		if ogrType == r.stored && (FieldType(t) == Boolean) == (subtype == ofstBoolean) {
			r.Type = FieldType(t)
		}
	}
	return r
}

func (r *columnReader) read(feature handle, field *rawField) {
	set := field.isSet()
	switch {
	case r.Type.IsInteger():
		var value int64
		if set && r.stored == oftInteger {
			value = int64(*member[int32](field))
		} else if set {
			value = *member[int64](field)
		}
		r.Integers, r.Null = append(r.Integers, value), append(r.Null, !set)
	case r.Type == Real && set:
		value := *member[float64](field)
		if r.single { // 0.1 as it was typed, not 0.10000000149
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', -1, 32), 64)
		}
		r.Reals = append(r.Reals, value)
	case r.Type == Real:
		r.Reals = append(r.Reals, math.NaN())
	case set:
		r.Texts = append(r.Texts, r.text(feature, field))
	default:
		r.Texts = append(r.Texts, "")
	}
}

func (r *columnReader) text(feature handle, field *rawField) string {
	switch {
	case r.stored == oftString:
		return goString(*member[handle](field))
	case r.Type == Text:
		return goString(c.OGR_F_GetFieldAsString(feature, r.index))
	case r.Type == Binary:
		b := member[rawBinary](field)
		return string(unsafe.Slice(b.data, b.size))
	}
	d := member[rawDate](field)
	date := fmt.Sprintf("%04d-%02d-%02d", d.year, d.month, d.day)
	clock := fmt.Sprintf("%02d:%02d:%02d", d.hour, d.minute, int(d.second))
	if float64(d.second) != math.Trunc(float64(d.second)) {
		clock = fmt.Sprintf("%02d:%02d:%06.3f", d.hour, d.minute, d.second)
	}
	switch r.Type {
	case Date:
		return date
	case Time:
		return clock
	}
	return date + "T" + clock + zoneSuffix(int(d.zone))
}

// zoneSuffix spells OGR's time zone flag: 0 unknown, 1 local, else 100 plus the
// offset from UTC in quarters of an hour.
func zoneSuffix(flag int) string {
	switch minutes := (flag - 100) * 15; {
	case flag <= 1:
		return ""
	case minutes == 0:
		return "Z"
	case minutes < 0:
		return fmt.Sprintf("-%02d:%02d", -minutes/60, -minutes%60)
	default:
		return fmt.Sprintf("+%02d:%02d", minutes/60, minutes%60)
	}
}

// create adds the column's field to a layer.
func (col *Column) create(layer handle) bool {
	field := c.OGR_Fld_Create(col.Name, ogrTypes[col.Type])
	defer c.OGR_Fld_Destroy(field)
	if col.Type == Boolean {
		c.OGR_Fld_SetSubType(field, ofstBoolean)
	}
	return c.OGR_L_CreateField(layer, field, 1) == success
}

// rowWriter appends rows to a layer, through one feature that it fills anew for each.
type rowWriter struct {
	layer, feature handle
	columns        []Column
	number         rawField
	text           []byte
}

func newRowWriter(layer handle, columns []Column) *rowWriter {
	return &rowWriter{layer: layer, feature: c.OGR_F_Create(c.OGR_L_GetLayerDefn(layer)), columns: columns}
}

func (w *rowWriter) close() { c.OGR_F_Destroy(w.feature) }

// write appends row i of the columns, with the id i+1. g may be nil.
func (w *rowWriter) write(i int, g orb.Geometry) bool {
	c.OGR_F_SetFID(w.feature, int64(i+1))
	for j := range w.columns {
		w.set(int32(j), &w.columns[j], i)
	}
	var geometry handle
	if g != nil {
		geometry = fromOrb(g)
	}
	c.OGR_F_SetGeometryDirectly(w.feature, geometry)
	return c.OGR_L_CreateFeature(w.layer, w.feature) == success
}

func (w *rowWriter) set(index int32, col *Column, i int) {
	switch {
	case col.IsNull(i):
		c.OGR_F_SetFieldNull(w.feature, index)
	case col.Type == Real: // as a float argument it would need reflection
		w.number[0] = math.Float64bits(col.Reals[i])
		c.OGR_F_SetFieldRaw(w.feature, index, unsafe.Pointer(&w.number))
	case col.Type.IsInteger():
		c.OGR_F_SetFieldInteger64(w.feature, index, col.Integers[i])
	case col.Type == Binary:
		c.OGR_F_SetFieldBinary(w.feature, index, int32(len(col.Texts[i])), []byte(col.Texts[i]))
	default:
		if col.Type != Text { // a date that GDAL cannot parse would leave the last row's
			c.OGR_F_SetFieldNull(w.feature, index)
		}
		w.text = append(append(w.text[:0], col.Texts[i]...), 0)
		c.OGR_F_SetFieldString(w.feature, index, unsafe.Pointer(&w.text[0]))
	}
}
