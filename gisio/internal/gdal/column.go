package gdal

/*
#include <ogr_api.h>
*/
import "C"

import (
	"fmt"
	"math"
	"strconv"
	"unsafe"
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

var ogrTypes = [...]C.OGRFieldType{
	Text: C.OFTString, Real: C.OFTReal, Integer32: C.OFTInteger, Integer64: C.OFTInteger64, Boolean: C.OFTInteger,
	Date: C.OFTDate, Time: C.OFTTime, DateTime: C.OFTDateTime, Binary: C.OFTBinary,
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
func (c *Column) Len() int { return len(c.Reals) + len(c.Integers) + len(c.Texts) }

// IsNull reports whether row i has no value.
func (c *Column) IsNull(i int) bool {
	switch {
	case c.Type == Real:
		return math.IsNaN(c.Reals[i])
	case c.Type.IsInteger():
		return i < len(c.Null) && c.Null[i]
	}
	return c.Texts[i] == ""
}

// columnReader appends one field of each feature to a column.
type columnReader struct {
	Column
	index  C.int
	single bool // stored as float32
}

func newColumnReader(definition C.OGRFeatureDefnH, index C.int) columnReader {
	field := C.OGR_FD_GetFieldDefn(definition, index)
	subtype := C.OGR_Fld_GetSubType(field)
	r := columnReader{index: index, single: subtype == C.OFSTFloat32}
	r.Name = C.GoString(C.OGR_Fld_GetNameRef(field))
	for t, ogrType := range ogrTypes {
		if ogrType == C.OGR_Fld_GetType(field) && (FieldType(t) == Boolean) == (subtype == C.OFSTBoolean) {
			r.Type = FieldType(t)
		}
	}
	return r
}

func (r *columnReader) read(feature C.OGRFeatureH) {
	set := C.OGR_F_IsFieldSetAndNotNull(feature, r.index) != 0
	switch {
	case r.Type.IsInteger():
		r.Integers = append(r.Integers, int64(C.OGR_F_GetFieldAsInteger64(feature, r.index)))
		r.Null = append(r.Null, !set)
	case r.Type == Real && set:
		value := float64(C.OGR_F_GetFieldAsDouble(feature, r.index))
		if r.single { // 0.1 as it was typed, not 0.10000000149
			value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', -1, 32), 64)
		}
		r.Reals = append(r.Reals, value)
	case r.Type == Real:
		r.Reals = append(r.Reals, math.NaN())
	case set:
		r.Texts = append(r.Texts, r.text(feature))
	default:
		r.Texts = append(r.Texts, "")
	}
}

func (r *columnReader) text(feature C.OGRFeatureH) string {
	switch r.Type {
	case Text:
		return C.GoString(C.OGR_F_GetFieldAsString(feature, r.index))
	case Binary:
		var size C.int
		data := C.OGR_F_GetFieldAsBinary(feature, r.index, &size)
		return C.GoStringN((*C.char)(unsafe.Pointer(data)), size)
	}
	var year, month, day, hour, minute, zone C.int
	var second C.float
	C.OGR_F_GetFieldAsDateTimeEx(feature, r.index, &year, &month, &day, &hour, &minute, &second, &zone)
	date := fmt.Sprintf("%04d-%02d-%02d", year, month, day)
	clock := fmt.Sprintf("%02d:%02d:%02d", hour, minute, int(second))
	if float64(second) != math.Trunc(float64(second)) {
		clock = fmt.Sprintf("%02d:%02d:%06.3f", hour, minute, second)
	}
	switch r.Type {
	case Date:
		return date
	case Time:
		return clock
	}
	return date + "T" + clock + zoneSuffix(int(zone))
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
func (c *Column) create(layer C.OGRLayerH) bool {
	name, free := cString(c.Name)
	defer free()
	field := C.OGR_Fld_Create(name, ogrTypes[c.Type])
	defer C.OGR_Fld_Destroy(field)
	if c.Type == Boolean {
		C.OGR_Fld_SetSubType(field, C.OFSTBoolean)
	}
	return C.OGR_L_CreateField(layer, field, 1) == C.OGRERR_NONE
}

// set copies row i to a feature's field.
func (c *Column) set(feature C.OGRFeatureH, index C.int, i int) {
	switch {
	case c.IsNull(i):
		C.OGR_F_SetFieldNull(feature, index)
	case c.Type == Real:
		C.OGR_F_SetFieldDouble(feature, index, C.double(c.Reals[i]))
	case c.Type.IsInteger():
		C.OGR_F_SetFieldInteger64(feature, index, C.GIntBig(c.Integers[i]))
	case c.Type == Binary:
		data := []byte(c.Texts[i])
		C.OGR_F_SetFieldBinary(feature, index, C.int(len(data)), unsafe.Pointer(&data[0]))
	default:
		text, free := cString(c.Texts[i])
		defer free()
		C.OGR_F_SetFieldString(feature, index, text)
	}
}
