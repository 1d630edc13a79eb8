// Package doctor checks that the installation works, by using each part of it.
package doctor

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
)

// finding is the outcome of one check. Without a fault, a remedy is only advice.
type finding struct {
	subject, detail string
	fault           error
	remedy          string
	// more holds further lines of detail.
	more []string
}

// Examine writes a line for each check, and returns an error if any part that
// the program needs is broken.
func Examine(w io.Writer) error {
	findings := []finding{checkGDAL()}
	if findings[0].fault == nil {
		findings = append(append(findings, checkPROJ()), checkFormats()...)
		findings = append(findings, checkDrivers())
	}
	findings = append(findings, checkArithmetic()...)
	var b strings.Builder
	var broken []string
	for _, f := range findings {
		state := "ok"
		if f.fault != nil {
			state, f.detail, broken = "BROKEN", strings.Join(strings.Fields(f.fault.Error()), " "), append(broken, f.subject)
		} else if f.remedy != "" {
			state = "note"
		}
		fmt.Fprintf(&b, "%-7s %-12s %s\n", state, f.subject, f.detail)
		for _, line := range f.more {
			fmt.Fprintf(&b, "%20s %s\n", "", line)
		}
		if f.remedy != "" {
			fmt.Fprintf(&b, "%20s Remedy: %s.\n", "", f.remedy)
		}
	}
	if _, err := io.WriteString(w, b.String()); err != nil || len(broken) == 0 {
		return err
	}
	return fmt.Errorf("the installation is broken (%s): see the remedies above", strings.Join(broken, ", "))
}

func checkPROJ() finding {
	f := finding{subject: "PROJ data", detail: "a known point converts from EPSG:4326 to EPSG:32631", fault: convertKnownPoint()}
	if f.fault == nil {
		return f
	}
	f.remedy = "install PROJ's data (proj-data on Debian and Ubuntu), or set PROJ_DATA to the folder with the proj.db of this GDAL's PROJ"
	return f
}

func convertKnownPoint() error {
	// 3°E is the zone's central meridian, where the northing is 0.9996 of the
	// meridian arc, which on WGS 84 is 4,984,944.378 m up to 45°N.
	const easting, northing = 500000, 0.9996 * 4984944.378
	degrees, err := gisio.ParseCRS("EPSG:4326")
	utm, utmErr := gisio.ParseCRS("EPSG:32631")
	if err != nil || utmErr != nil {
		return errors.New("EPSG codes cannot be looked up, so proj.db is missing or of another version")
	}
	transformer, err := gisio.NewTransformer(degrees, utm)
	if err != nil {
		return err
	}
	defer transformer.Close()
	x, y := []float64{3}, []float64{45}
	transformer.Transform(x, y)
	if !(math.Hypot(x[0]-easting, y[0]-northing) < 0.01) {
		return fmt.Errorf("3°E 45°N converts to %.2f, %.2f and not to %d, %.2f", x[0], y[0], easting, northing)
	}
	return nil
}

// settings lists those of the environment variables that are set.
func settings(names ...string) string {
	var set []string
	for _, name := range names {
		if value := os.Getenv(name); value != "" {
			set = append(set, fmt.Sprintf("%s (now %q)", name, value))
		}
	}
	return strings.Join(set, " and ")
}
