package gisio

// Limits on a layer or table, well above real use. A file past one is refused.
const (
	MaxRows           = 10_000_000
	MaxFields         = 2_000
	MaxValues         = 100_000_000 // rows times fields
	MaxVertices       = 50_000_000  // in a layer
	MaxTextBytes      = 1 << 30     // of a CSV or GeoJSON file
	MaxArchiveBytes   = 2 << 30     // of a .zip or .xlsx file, unpacked
	MaxArchiveEntries = 10_000
)
