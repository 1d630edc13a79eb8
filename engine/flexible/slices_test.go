package flexible

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// bruteForce simulates a square point by point under every member, and returns
// its sorted means. A prior variance of 1e4 on the mean stands for ordinary kriging.
func bruteForce(t *testing.T, m *Model, x, y, side float64) (means []float64) {
	const across, draws, specks = 14, 120, 6
	n, k := m.samples.Len(), across*across
	xs, ys := slices.Clone(m.samples.X), slices.Clone(m.samples.Y)
	for i := range k {
		xs, ys = append(xs, x+side*((float64(i%across)+0.5)/across-0.5)), append(ys, y+side*((float64(i/across)+0.5)/across-0.5))
	}
	random, size := rand.New(rand.NewPCG(9, 9)), n+k
	for _, team := range m.teams {
		v := team.kriging.Variogram()
		factor := covarianceAt(variogram.Model{Terms: v.Terms}, xs, ys)
		for i := range factor {
			if factor[i] += 1e4; i < n*size && i%size == i/size {
				factor[i] += v.Nugget
			}
		}
		if !linalg.Cholesky(factor, size) {
			t.Fatalf("%v is singular on the lattice", v)
		}
		lower := mat.NewDense(size, size, factor)
		for _, one := range team.members {
			known := make([]float64, size)
			for i, score := range one.Scores {
				known[i] = (float64(score) - mat.Dot(lower.RowView(i), mat.NewVecDense(size, known))) / factor[i*size+i]
			}
			errors := make([]float64, draws*size)
			for i := range errors {
				if i%size >= n {
					errors[i] = random.NormFloat64()
				}
			}
			linalg.MulLower(factor, size, known, 1)
			linalg.MulLower(factor, size, errors, draws)
			for d := range draws {
				var mean float64
				for i := n; i < size; i++ {
					for range specks {
						log := one.warp.logValue(known[i] + one.Spread.at(known[i])*(errors[d*size+i]+math.Sqrt(v.Nugget)*random.NormFloat64()))
						value := math.Exp(log + one.grainAt(log)*random.NormFloat64())
						if len(one.Scatters) > 0 {
							scatter := &one.Scatters[d%scatters]
							value += scatter.rateAt(place{x: xs[i], y: ys[i]}) * (scatter.Size - value)
						}
						mean += value / float64(k*specks)
					}
				}
				means = append(means, mean)
			}
		}
	}
	slices.Sort(means)
	return means
}

func TestBlocksEqualBruteForce(t *testing.T) {
	t.Parallel()
	spilt, littered := fit(t, spill(), Options{}), fit(t, debris(), Options{})
	for name, c := range map[string]struct {
		model      *Model
		x, y, side float64
	}{
		"hot spot": {spilt, 150, 150, 60}, "flank": {spilt, 260, 200, 60}, "undetected": {spilt, 420, 400, 60},
		"small": {spilt, 240, 130, 5}, "debris": {littered, 250, 250, 50},
	} {
		means := bruteForce(t, c.model, c.x, c.y, c.side)
		mean, sd := stat.MeanStdDev(means, nil)
		for k, p := range predict(c.model, engine.Target{Support: engine.Cell(c.x, c.y, c.side, c.side)}, parcelAt(c.x, c.y, c.side)) {
			what := name + [2]string{" cell: ", " parcel: "}[k]
			near(t, what+"mean", p.Value, mean, 0.01*mean+3*sd/math.Sqrt(float64(len(means))))
			near(t, what+"sd", math.Sqrt(p.Variance), sd, 0.12*sd)
			for _, q := range []float64{0.05, 0.5, 0.95} {
				value := stat.Quantile(q, stat.Empirical, means, nil)
				near(t, fmt.Sprint(what, "quantile ", q), p.Distribution.Quantile(q), value, 0.05*value+0.05*sd)
				near(t, fmt.Sprint(what, "probability above quantile ", q), p.Distribution.Exceedance(value), 1-q, 0.025)
			}
		}
	}
}

func TestSimulationHasThePredictedDistribution(t *testing.T) {
	t.Parallel()
	const count = 3840
	for name, s := range map[string]engine.Samples{"spill": spill(), "debris": debris()} {
		m, targets := fit(t, s, Options{}), mixedTargets()[:20]
		simulation, err := m.Simulate(t.Context(), count, 1)
		must(t, err)
		values := make([]float64, count*len(targets))
		simulation.NewWorker().Simulate(targets, values, make([]engine.Status, len(targets)))
		for i, p := range predict(m, targets...) {
			row := values[i*count:][:count]
			slices.Sort(row)
			near(t, fmt.Sprint(name, i, ": mean"), stat.Mean(row, nil), p.Value, 0.01*p.Value+4*math.Sqrt(p.Variance/count))
			for _, q := range []float64{0.05, 0.5, 0.95} {
				near(t, fmt.Sprint(name, i, ": share below quantile ", q), stat.CDF(p.Distribution.Quantile(q), stat.Empirical, row, nil), q, 0.03)
			}
		}
	}
}

func TestMeanTableHoldsLognormalMeans(t *testing.T) {
	table := newMeanTable(math.Exp, -3, 3)
	for _, variance := range []float64{0, 0.003, 0.2, 1, 2} {
		for _, score := range []float64{-2.5, 0.1, 2} {
			want, c := math.Exp(score+variance/2), table.curve(variance)
			near(t, fmt.Sprint("mean at ", score, variance), c.at(score), want, 2e-3*want)
			near(t, fmt.Sprint("score at ", score, variance), c.score(c.at(score)), score, 1e-9)
		}
	}
}
