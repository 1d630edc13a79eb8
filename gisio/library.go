package gisio

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// LoadGDAL finds and loads GDAL, as the first call that needs it would. Its
// error, which each such call returns too, says what to install or set.
func LoadGDAL() error { return gdal.Load() }

// GDALVersion returns the release of the GDAL library in use, such as "3.6.2",
// or "" if there is none.
func GDALVersion() string { return gdal.Version() }

// MissingDrivers lists, by GDAL's names, the formats that this package uses and
// the GDAL in use lacks.
func MissingDrivers() []string {
	return missing(slices.Concat(layerDrivers, rasterDrivers, []string{"COG", "VRT"}))
}

func missing(drivers []string) []string {
	return slices.DeleteFunc(slices.Clone(drivers), gdal.HasDriver)
}

// needDriver returns an error unless files can be read with the driver.
func needDriver(driver string) error {
	if err := gdal.Load(); err != nil || gdal.HasDriver(driver) {
		return err
	}
	instead := "a GeoPackage or CSV"
	if driver == xlsDriver || driver == odsDriver {
		instead = ".xlsx or CSV"
	}
	return fmt.Errorf("this GDAL lacks the %s driver: save the file as %s, or set GEOKRIGE_GDAL to a GDAL that has it, such as QGIS's", driver, instead)
}
