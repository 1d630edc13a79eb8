package main

import (
	_ "embed"
	"fmt"
	"os"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

//go:embed peer.R
var peerScript []byte

// gwmodelShare is GWmodel's rate on the gwr workload over gstat's on local. GWmodel is not in
// Debian, so this ratio, measured once on two Zen 4 cores, stands in for it.
const gwmodelShare = 0.12

// A peerResult is a peer's speed and answers.
type peerResult struct {
	rate    float64     // targets a second
	answers [][]float64 // columns: pred and var, or nugget, sill and range
}

// peerOf runs the workload's peer, unless it has run already.
func (b bench) peerOf(w workload) (peerResult, error) {
	if w.task == regressCells {
		local, err := findWorkload("local")
		if err != nil {
			return peerResult{}, err
		}
		gstat, err := b.peerOf(local)
		return peerResult{rate: gwmodelShare * gstat.rate}, err
	}
	if result, done := b.peers[w.name]; done {
		return result, nil
	}
	result, err := b.runPeer(w)
	if err == nil {
		b.peers[w.name] = result
	}
	return result, err
}

func (b bench) runPeer(w workload) (peerResult, error) {
	dir, err := b.prepare(w)
	if err != nil {
		return peerResult{}, err
	}
	script := filepath.Join(dir, "peer.R")
	if err := os.WriteFile(script, peerScript, 0o666); err != nil {
		return peerResult{}, err
	}
	mode, columns, block := "cells", []string{"pred", "var"}, 0.0
	switch {
	case w.task == krigeParcels:
		mode = "parcels"
	case w.task == fitVariogram:
		mode, columns = "reml", []string{"nugget", "sill", "range"}
	case w.block:
		block = w.site().CellSize()
	}
	args := []string{script, dir, mode}
	for _, number := range []any{b.repeat, w.neighbours, block, square.Nugget, square.Sill, square.Scale} {
		args = append(args, fmt.Sprint(number))
	}
	if _, err := process.Run("Rscript", args...); err != nil {
		return peerResult{}, err
	}
	return readPeer(dir, columns...)
}

// readPeer reads what a peer's script has just left in dir.
func readPeer(dir string, columns ...string) (peerResult, error) {
	rate, err := readColumns(filepath.Join(dir, "peer-rate.csv"), "rate")
	if err != nil {
		return peerResult{}, err
	}
	answers, err := readColumns(filepath.Join(dir, "peer.csv"), columns...)
	return peerResult{rate: rate[0][0], answers: answers}, err
}
