package gdal

import (
	"structs"
	"unsafe"

	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// handle is the address of one of GDAL's objects, or of other memory of its
// own. 0 is NULL.
type handle uintptr

// list is a C list of strings in Go's memory, which GDAL reads during a call
// and does not keep. nil is NULL.
type list []*byte

// c holds GDAL's functions under their own names, once [Load] has succeeded.
//
// C's int and enumerations are int32, and GIntBig is int64. No long occurs,
// whose size differs on Windows. A string is copied for the call, or from its
// result; a *byte stands for one that may be NULL. Whatever is passed through a
// function value lives on the heap, where Go does not move it.
var c struct {
	CPLCalloc                     func(count, size uintptr) handle
	CPLErrorReset                 func()
	CPLGetConfigOption            func(key string, otherwise *byte) handle
	CPLGetErrorHandlerUserData    func() handle
	CPLHTTPSetFetchCallback       func(callback, data uintptr)
	CPLPopErrorHandler            func()
	CPLPushErrorHandlerEx         func(callback handle, data unsafe.Pointer)
	CPLSetConfigOption            func(key, value string)
	CPLSetErrorHandler            func(callback uintptr)
	CPLSetThreadLocalConfigOption func(key string, value *byte)
	CPLStrdup                     func(string) handle
	CSLDestroy                    func(handle)
	VSIFree                       func(handle)

	GDALAllRegister        func()
	GDALClose              func(handle)
	GDALCreate             func(driver handle, path string, cols, rows, bands, dataType int32, options list) handle
	GDALCreateCopy         func(driver handle, path string, source handle, strict int32, options list, progress uintptr, data unsafe.Pointer) handle
	GDALFlushCache         func(handle)
	GDALGetDatasetDriver   func(handle) handle
	GDALGetDriverByName    func(string) handle
	GDALGetDriverShortName func(handle) string
	GDALGetMetadataItem    func(object handle, key, domain string) string
	GDALOpenEx             func(path string, flags int32, drivers, options, siblings list) handle
	GDALSetCacheMax64      func(int64)
	GDALSetDescription     func(handle, string)
	GDALSetMetadataItem    func(object handle, key, value string, domain *byte) int32

	GDALBuildOverviews               func(dataset handle, resampling string, count int32, factors *int32, bandCount int32, bands *int32, progress, data unsafe.Pointer) int32
	GDALContourGenerateEx            func(band, layer handle, options list, progress, data unsafe.Pointer) int32
	GDALDataTypeIsComplex            func(int32) int32
	GDALDataTypeIsSigned             func(int32) int32
	GDALGetColorEntryAsRGB           func(table handle, index int32, entry *int16) int32
	GDALGetColorEntryCount           func(table handle) int32
	GDALGetDataTypeSizeBytes         func(int32) int32
	GDALGetGeoTransform              func(handle, *float64) int32
	GDALGetMaskBand                  func(handle) handle
	GDALGetMaskFlags                 func(handle) int32
	GDALGetOverview                  func(handle, int32) handle
	GDALGetOverviewCount             func(handle) int32
	GDALGetRasterBand                func(handle, int32) handle
	GDALGetRasterColorInterpretation func(handle) int32
	GDALGetRasterColorTable          func(band handle) handle
	GDALGetRasterCount               func(handle) int32
	GDALGetRasterDataType            func(handle) int32
	GDALGetRasterNoDataValue         func(band handle, has *int32) float64
	GDALGetRasterOffset              func(band handle, has *int32) float64
	GDALGetRasterScale               func(band handle, has *int32) float64
	GDALGetRasterXSize               func(handle) int32
	GDALGetRasterYSize               func(handle) int32
	GDALGetSpatialRef                func(handle) handle
	GDALRasterIO                     func(band handle, direction, col, row, cols, rows int32, buffer unsafe.Pointer, bufferCols, bufferRows, dataType, cellStep, rowStep int32) int32
	GDALSetGeoTransform              func(handle, *float64) int32
	GDALSetRasterNoDataValue         func(handle, float64) int32
	GDALSetRasterStatistics          func(band handle, minimum, maximum, mean, stdDev float64) int32
	GDALSetSpatialRef                func(dataset, srs handle) int32
	GDALTranslate                    func(path string, source, options handle, usageError *int32) handle
	GDALTranslateOptionsFree         func(handle)
	GDALTranslateOptionsNew          func(arguments list, forBinary unsafe.Pointer) handle
	GDALWriteBlock                   func(band handle, col, row int32, buffer unsafe.Pointer) int32

	GDALDatasetCommitTransaction func(handle) int32
	GDALDatasetCreateLayer       func(dataset handle, name string, srs handle, kind int32, options list) handle
	GDALDatasetGetLayer          func(handle, int32) handle
	GDALDatasetGetLayerCount     func(handle) int32
	GDALDatasetStartTransaction  func(dataset handle, force int32) int32
	OGR_L_CreateFeature          func(layer, feature handle) int32
	OGR_L_CreateField            func(layer, field handle, approximate int32) int32
	OGR_L_GetFIDColumn           func(handle) string
	OGR_L_GetFeatureCount        func(layer handle, force int32) int64
	OGR_L_GetGeomType            func(handle) int32
	OGR_L_GetLayerDefn           func(handle) handle
	OGR_L_GetName                func(handle) string
	OGR_L_GetNextFeature         func(handle) handle
	OGR_L_GetSpatialRef          func(handle) handle
	OGR_L_ResetReading           func(handle)
	OGR_L_SetAttributeFilter     func(handle, string) int32

	OGR_FD_GetFieldCount      func(handle) int32
	OGR_FD_GetFieldDefn       func(handle, int32) handle
	OGR_Fld_Create            func(name string, kind int32) handle
	OGR_Fld_Destroy           func(handle)
	OGR_Fld_GetNameRef        func(handle) string
	OGR_Fld_GetSubType        func(handle) int32
	OGR_Fld_GetType           func(handle) int32
	OGR_Fld_SetSubType        func(handle, int32)
	OGR_F_Create              func(definition handle) handle
	OGR_F_Destroy             func(handle)
	OGR_F_GetFID              func(handle) int64
	OGR_F_GetFieldAsDouble    func(handle, int32) float64
	OGR_F_GetFieldAsString    func(handle, int32) handle
	OGR_F_GetGeometryRef      func(handle) handle
	OGR_F_GetRawFieldRef      func(handle, int32) handle
	OGR_F_SetFID              func(handle, int64)
	OGR_F_SetFieldBinary      func(feature handle, index, size int32, data []byte)
	OGR_F_SetFieldInteger64   func(handle, int32, int64)
	OGR_F_SetFieldNull        func(handle, int32)
	OGR_F_SetFieldRaw         func(feature handle, index int32, value unsafe.Pointer)
	OGR_F_SetFieldString      func(feature handle, index int32, text unsafe.Pointer)
	OGR_F_SetGeometryDirectly func(feature, geometry handle) int32

	OGRCreatePreparedGeometry     func(handle) handle
	OGRDestroyPreparedGeometry    func(handle)
	OGRPreparedGeometryContains   func(prepared, other handle) int32
	OGRPreparedGeometryIntersects func(prepared, other handle) int32
	OGR_GT_Flatten                func(int32) int32
	OGR_GT_GetLinear              func(int32) int32
	OGR_G_Clone                   func(handle) handle
	OGR_G_CreateFromWkbEx         func(data unsafe.Pointer, srs handle, result *handle, size uintptr) int32
	OGR_G_CreateFromWkt           func(cursor **byte, srs handle, result *handle) int32
	OGR_G_DestroyGeometry         func(handle)
	OGR_G_ExportToIsoWkb          func(geometry handle, order int32, data unsafe.Pointer)
	OGR_G_FlattenTo2D             func(handle)
	OGR_G_ForceTo                 func(geometry handle, kind int32, options list) handle
	OGR_G_GetDimension            func(handle) int32
	OGR_G_GetGeometryCount        func(handle) int32
	OGR_G_GetGeometryRef          func(handle, int32) handle
	OGR_G_GetGeometryType         func(handle) int32
	OGR_G_GetLinearGeometry       func(geometry handle, stepDegrees float64, options list) handle
	OGR_G_GetPointCount           func(handle) int32
	OGR_G_HasCurveGeometry        func(geometry handle, trulyCurved int32) int32
	OGR_G_Intersection            func(a, b handle) handle
	OGR_G_IsEmpty                 func(handle) int32
	OGR_G_IsValid                 func(handle) int32
	OGR_G_MakeValidEx             func(handle, list) handle
	OGR_G_UnionCascaded           func(handle) handle
	OGR_G_WkbSizeEx               func(handle) int64

	OCTDestroyCoordinateTransformation func(handle)
	OCTNewCoordinateTransformation     func(from, to handle) handle
	OCTTransformEx                     func(transformation handle, count int32, x, y, z *float64, succeeded *int32) int32
	OSRExportToProj4                   func(srs handle, text *handle) int32
	OSRExportToWktEx                   func(srs handle, text *handle, options list) int32
	OSRGetAngularUnits                 func(srs handle, name *handle) float64
	OSRGetAuthorityCode                func(srs handle, node *byte) string
	OSRGetAuthorityName                func(srs handle, node *byte) string
	OSRGetLinearUnits                  func(srs handle, name *handle) float64
	OSRGetName                         func(handle) string
	OSRGetPROJSearchPaths              func() handle
	OSRImportFromProj4                 func(handle, string) int32
	OSRImportFromWkt                   func(srs handle, cursor **byte) int32
	OSRIsCompound                      func(handle) int32
	OSRIsGeocentric                    func(handle) int32
	OSRIsGeographic                    func(handle) int32
	OSRIsSameEx                        func(a, b handle, options list) int32
	OSRIsVertical                      func(handle) int32
	OSRNewSpatialReference             func(wkt *byte) handle
	OSRRelease                         func(handle)
	OSRSetAxisMappingStrategy          func(handle, int32)
	OSRSetFromUserInput                func(handle, string) int32
	OSRSetPROJEnableNetwork            func(int32)
	OSRSetPROJSearchPaths              func(list)
	OSRStripVertical                   func(handle) int32
}

// direct gives the calls that are made for each feature a way past reflection,
// which costs ten times the call itself.
func direct(signature any, f uintptr) any {
	switch signature.(type) {
	case func():
		return func() { dynlib.Call(f) }
	case func(handle):
		return func(h handle) { dynlib.Call(f, uintptr(h)) }
	case func(handle) handle:
		return func(h handle) handle { return handle(dynlib.Call(f, uintptr(h))) }
	case func(handle) int32:
		return func(h handle) int32 { return int32(dynlib.Call(f, uintptr(h))) }
	case func(handle) int64:
		return func(h handle) int64 { return int64(dynlib.Call(f, uintptr(h))) }
	case func(handle, handle) int32:
		return func(a, b handle) int32 { return int32(dynlib.Call(f, uintptr(a), uintptr(b))) }
	case func(handle, int32):
		return func(h handle, i int32) { dynlib.Call(f, uintptr(h), uintptr(i)) }
	case func(handle, int64):
		return func(h handle, v int64) { dynlib.Call(f, uintptr(h), uintptr(v)) }
	case func(handle, unsafe.Pointer):
		return func(h handle, p unsafe.Pointer) { dynlib.Call(f, uintptr(h), uintptr(p)) }
	case func(handle, int32) handle:
		return func(h handle, i int32) handle { return handle(dynlib.Call(f, uintptr(h), uintptr(i))) }
	case func(handle, int32) int32:
		return func(h handle, i int32) int32 { return int32(dynlib.Call(f, uintptr(h), uintptr(i))) }
	case func(handle, int32, int64):
		return func(h handle, i int32, v int64) { dynlib.Call(f, uintptr(h), uintptr(i), uintptr(v)) }
	case func(handle, int32, unsafe.Pointer):
		return func(h handle, i int32, p unsafe.Pointer) { dynlib.Call(f, uintptr(h), uintptr(i), uintptr(p)) }
	case func(**byte, handle, *handle) int32:
		return func(text **byte, srs handle, result *handle) int32 {
			return int32(dynlib.Call(f, uintptr(unsafe.Pointer(text)), uintptr(srs), uintptr(unsafe.Pointer(result))))
		}
	case func(unsafe.Pointer, handle, *handle, uintptr) int32:
		return func(data unsafe.Pointer, srs handle, result *handle, size uintptr) int32 {
			return int32(dynlib.Call(f, uintptr(data), uintptr(srs), uintptr(unsafe.Pointer(result)), size))
		}
	}
	return nil
}

// The constants of GDAL's headers.
const (
	success, levelWarning, levelFailure = 0, 2, 3 // CPLErr, and OGRERR_NONE

	openRaster, openVector, openVerbose = 0x02, 0x04, 0x40 // GDAL_OF_*
	maskAllValid, maskAlpha, maskNoData = 0x01, 0x04, 0x08 // GMF_*

	reading      = 0 // GF_Read
	alphaBand    = 6 // GCI_AlphaBand
	eastingFirst = 0 // OAMS_TRADITIONAL_GIS_ORDER

	gdtUnknown, gdtByte, gdtUInt16, gdtFloat32, gdtFloat64 = 0, 1, 2, 6, 7

	oftInteger, oftReal, oftString, oftBinary   = 0, 2, 4, 8
	oftDate, oftTime, oftDateTime, oftInteger64 = 9, 10, 11, 12
	ofstBoolean, ofstFloat32                    = 1, 3

	wkbUnknown, wkbPoint, wkbLineString, wkbPolygon    = 0, 1, 2, 3
	wkbMultiPoint, wkbMultiLineString, wkbMultiPolygon = 4, 5, 6
	wkbPolyhedralSurface, wkbTIN, wkbTriangle, wkbNone = 15, 16, 17, 100
	wkbNDR                                             = 1 // little-endian
)

// httpResult is the start of CPLHTTPResult, which has httpResultSize bytes.
type httpResult struct {
	_                  structs.HostLayout
	status             int32
	contentType, fault handle
}

const httpResultSize = 64

// cString returns s with a closing zero, in Go's memory.
func cString(s string) *byte {
	text := make([]byte, len(s)+1)
	copy(text, s)
	return &text[0]
}

// cStrings returns the items as a list, which is nil if there are none.
func cStrings(items ...string) list {
	if len(items) == 0 {
		return nil
	}
	l := make(list, len(items)+1)
	for i, item := range items {
		l[i] = cString(item)
	}
	return l
}

// goString copies a string that GDAL keeps.
func goString(h handle) string { return dynlib.String(uintptr(h)) }

// takeString copies and frees a string that GDAL allocated.
func takeString(h handle) string {
	defer c.VSIFree(h)
	return goString(h)
}

// takeStrings copies and frees a list that GDAL allocated.
func takeStrings(h handle) (items []string) {
	defer c.CSLDestroy(h)
	for next := h; next != 0 && *at[handle](next) != 0; next += handle(unsafe.Sizeof(h)) {
		items = append(items, goString(*at[handle](next)))
	}
	return items
}

// at returns the value that lies at h.
func at[T any](h handle) *T { return (*T)(dynlib.Pointer(uintptr(h))) }
