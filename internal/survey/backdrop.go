package survey

import (
	"bytes"
	"image"
	"image/jpeg"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Backdrop is a picture of the site, north up in the working CRS, that fills its bound.
type Backdrop struct {
	Bound orb.Bound
	JPEG  []byte
}

// backdropSide is the most pixels along a side of one.
const backdropSide = 1800

// readBackdrop keeps the part around the site. The file shapes no result, so it
// lends no CRS, and is not among the site's Files.
func (s *Site) readBackdrop(log *note.Log) (err error) {
	path := s.settings.Backdrop
	if path == "" {
		return nil
	}
	defer func() { err = note.Blame(path, err) }()
	file, err := gisio.OpenPicture(path)
	if err != nil {
		return err
	}
	defer file.Close()
	source := &Source{Option: "--backdrop", Path: path, Bound: file.Bound()}
	if source.CRS, err = file.CRS(); err != nil {
		return err
	}
	if source.CRS.IsZero() || s.CRS.IsZero() {
		if source.CRS = s.CRS; !s.CRS.IsZero() {
			log.Notef("the backdrop %v has no CRS, and is drawn as if it were in %v", source, s.CRS)
		}
	}
	bound, err := s.shownPart(source)
	if err != nil {
		return err
	}
	picture, err := warpPicture(file, source.CRS, bound, s.CRS)
	if err != nil {
		return err
	}
	var packed bytes.Buffer
	err = jpeg.Encode(&packed, picture, &jpeg.Options{Quality: 75})
	s.Backdrop = &Backdrop{bound, packed.Bytes()}
	return err
}

// shownPart returns what a picture covers of the site and its surroundings, in the working CRS.
func (s *Site) shownPart(picture *Source) (site orb.Bound, err error) {
	for i, source := range []*Source{s.Samples, s.Parcels, s.Points, s.Mask, s.Composites} {
		if source == nil {
			continue
		}
		b, err := geo.Project(source.Bound, source.CRS, s.CRS)
		if err != nil {
			return site, err
		}
		if site = site.Union(b); i == 0 {
			site = b
		}
	}
	site = site.Pad(max(geo.Diagonal(site)/3, 1))
	// The picture may be worldwide, so it is cut to the site in its own CRS.
	own, err := geo.Project(site, s.CRS, picture.CRS)
	if err != nil {
		return site, err
	}
	if own = overlap(own, picture.Bound); !(own.Left() < own.Right() && own.Bottom() < own.Top()) {
		return site, picture.errorf("--backdrop %s does not show the site: it covers %s, and the samples %s. Check its CRS and its world file, or leave it out",
			picture.Path, geo.Format(picture.Bound), geo.Format(s.Samples.Bound))
	}
	covered, err := geo.Project(own, picture.CRS, s.CRS)
	return overlap(site, covered), err
}

func overlap(a, b orb.Bound) orb.Bound {
	return orb.Bound{Min: orb.Point{max(a.Left(), b.Left()), max(a.Bottom(), b.Bottom())}, Max: orb.Point{min(a.Right(), b.Right()), min(a.Top(), b.Top())}}
}

// warpPicture returns the picture on a bound, and white where it has nothing.
func warpPicture(file *gisio.Picture, crs gisio.CRS, b orb.Bound, working gisio.CRS) (image.Image, error) {
	// Only a lattice is converted, and the places between are interpolated.
	const steps = 32
	var cols, rows []float64
	for i := range (steps + 1) * (steps + 1) {
		cols = append(cols, b.Left()+(b.Right()-b.Left())*float64(i%(steps+1))/steps)
		rows = append(rows, b.Top()-(b.Top()-b.Bottom())*float64(i/(steps+1))/steps)
	}
	transformer, err := gisio.NewTransformer(working, crs)
	if err != nil {
		return nil, err
	}
	defer transformer.Close()
	transformer.Transform(cols, rows)
	for i := range cols {
		cols[i], rows[i] = file.Placement().Position(orb.Point{cols[i], rows[i]})
	}
	seen := geo.BoundOf(cols, rows)
	// Twice as many are read as are kept, and averaged, so that a plan's thin lines survive.
	source, window, err := file.Read(image.Rect(int(seen.Left()), int(seen.Bottom()), int(seen.Right())+1, int(seen.Top())+1), 2*backdropSide)
	if err != nil {
		return nil, err
	}
	longest := min(backdropSide, max(400, window.Dx(), window.Dy()))
	scale := float64(longest) / max(b.Right()-b.Left(), b.Top()-b.Bottom())
	width, height := math.Ceil(scale*(b.Right()-b.Left())), math.Ceil(scale*(b.Top()-b.Bottom()))
	across, down := float64(source.Rect.Dx())/float64(window.Dx()), float64(source.Rect.Dy())/float64(window.Dy())
	under := func(x, y float64) []uint8 {
		u, v := x/width*steps, y/height*steps
		k, u, v := int(v)*(steps+1)+int(u), u-math.Floor(u), v-math.Floor(v)
		mix := func(p []float64) float64 { return (p[k]*(1-u)+p[k+1]*u)*(1-v) + (p[k+steps+1]*(1-u)+p[k+steps+2]*u)*v }
		col, row := (mix(cols)-float64(window.Min.X))*across, (mix(rows)-float64(window.Min.Y))*down
		if !(col >= 0 && row >= 0 && col < float64(source.Rect.Dx()) && row < float64(source.Rect.Dy())) {
			return white
		}
		return source.Pix[source.PixOffset(int(col), int(row)):]
	}
	warped := image.NewRGBA(image.Rect(0, 0, int(width), int(height)))
	for i := range len(warped.Pix) / 4 {
		x, y := float64(i%int(width)), float64(i/int(width))
		p, q, r, s := under(x+0.25, y+0.25), under(x+0.75, y+0.25), under(x+0.25, y+0.75), under(x+0.75, y+0.75)
		for c := range 4 {
			warped.Pix[4*i+c] = uint8((int(p[c]) + int(q[c]) + int(r[c]) + int(s[c])) / 4)
		}
	}
	return warped, nil
}

var white = []uint8{255, 255, 255, 255}
