package lab

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
)

func layerOf(t *testing.T, text string) *gisio.Layer {
	t.Helper()
	path := filepath.Join(t.TempDir(), "lab.csv")
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(text, " / ", "\n")), 0o666); err != nil {
		t.Fatal(err)
	}
	layer, err := gisio.ReadPoints(path, gisio.ReadOptions{})
	if err != nil {
		layer, err = gisio.ReadTable(path, gisio.ReadOptions{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return layer
}

// told returns the results as cells with their unit, and then the warnings; or the error.
func told(layer *gisio.Layer, name string, named map[Role]string, reading Reading) (results, said string) {
	table, err := Open(layer, named)
	if err != nil {
		return "error", err.Error()
	}
	r, err := table.Read(name, reading)
	if err != nil {
		return "error", err.Error()
	}
	return strings.TrimSpace(strings.Join(Spell(r.Numbers), "|") + " " + r.Unit), strings.Join(append(table.Warnings, r.Warnings...), "\n")
}

func TestTablesGiveTheirResults(t *testing.T) {
	const long = "id,analyte,result,unit / A,Lead,410,mg/kg / A,Cadmium,2,mg/kg / B,LEAD,<5,mg/kg / B,Cadmium,900,µg/kg"
	const negatives = "id,Pb / a,-5 / b,-5 / c,-5 / d,31 / e,47 / f,12"
	for name, c := range map[string]struct {
		table, value string
		named        map[Role]string
		reading      Reading
		want, said   string
	}{
		"by name":                       {table: long, value: "lead", want: "410|<5 mg/kg"},
		"by symbol":                     {table: long, value: "Pb", want: "410|<5 mg/kg"},
		"by CAS number":                 {table: long, value: "7440-43-9", want: "2|0.9 mg/kg", said: "converted to mg/kg from µg/kg (1)"},
		"by the file's CAS number":      {table: "chemical_name,cas_rn,result_value / Aroclor 1254,11097-69-1,3 / Lead,7439-92-1,9", value: "11097-69-1", want: "3"},
		"analytes are never mixed":      {table: long, value: "result", want: "error", said: `give --value one of "Lead", "Cadmium"`},
		"nor without a known result":    {table: "x,y,analyte,amount / 1,1,Pb,3 / 1,1,Zn,4", value: "amount", want: "error", said: "must not be mixed"},
		"a named result":                {table: "x,y,what,amount / 1,1,Pb,3 / 1,1,Zn,4", value: "Zn", named: map[Role]string{Analyte: "what", Result: "amount"}, want: "4"},
		"one analyte's results":         {table: "analyte,result / Pb,3 / Pb,4", value: "result", want: "3|4"},
		"an unknown analyte":            {table: long, value: "Hg", want: "error", said: `the analytes are "Lead", "Cadmium"`},
		"an element that is no analyte": {table: "x,y,element,zinc / 1,1,wall,3 / 2,1,floor,4", value: "zinc", want: "3|4"},
		"chromium is not chromium VI":   {table: "analyte,result / Chromium,80 / Chromium (VI),2", value: "Cr", want: "80"},
		"German":                        {table: "Probe;Parameter;Messwert;Einheit / A;Blei;12,5;mg/kg TS / A;Zink;80;mg/kg TS", value: "Pb", want: "12.5 mg/kg"},
		"French":                        {table: "Sondage;Paramètre;Résultat;Unité / A;Plomb;<0,5;mg/kg MS / A;Cuivre;8;mg/kg MS", value: "lead", want: "<0.5 mg/kg"},
		"Dutch":                         {table: "Meetpunt;Stof;Limietsymbool;Meetwaarde;Eenheid / A;lood;<;10;mg/kg ds / B;lood;;22;mg/kg ds", value: "Pb", want: "<10|22 mg/kg"},
		"Spanish":                       {table: "Muestra,Parámetro,Resultado,Unidad / A,Plomo,0.01,% / A,Cobre,3,ppm", value: "Pb", reading: Reading{Unit: "mg/kg"}, want: "100 mg/kg"},
		"matrices":                      {table: "analyte,result,matrix / Pb,3,Soil / Pb,1,Leachate / Pb,2,Soil", value: "Pb", want: "error", said: `"\"matrix\" = 'Soil'"`},
		"fractions":                     {table: "analyte,result,fraction / Pb,3,Total / Pb,1,Dissolved", value: "Pb", want: "error", said: "must not be mixed"},
		"a unit in the heading":         {table: "id,Pb (µg/kg),Zn_ppm / a,19500,4", value: "lead", reading: Reading{Unit: "ppm"}, want: "19.5 ppm"},
		"a unit below it":               {table: "x,y,Pb / m,m,ug/kg dry wt / 1,1,250", value: "Pb", reading: Reading{Preferred: "mg/kg"}, want: "0.25 mg/kg"},
		"the commonest unit":            {table: "id,Pb,unit / a,1,mg/kg / b,500,ppb / c,700,ppb", value: "Pb", want: "1000|500|700 ppb"},
		"units of two kinds":            {table: "id,Pb,unit / a,1,mg/kg / b,2,mg/l", value: "Pb", want: "error", said: "cannot be converted into each other"},
		"wet and dry":                   {table: "id,Pb,unit / a,1,mg/kg dw / b,2,mg/kg wet wt", value: "Pb", want: "error", said: "cannot be converted"},
		"a wrong --unit":                {table: "id,Pb (mg/kg) / a,1", value: "Pb", reading: Reading{Unit: "mg/l"}, want: "error", said: "leave --unit out"},
		"a lacking unit":                {table: "id,Pb,unit / a,1,mg/kg / b,2,ug/kg / c,3,", value: "Pb", want: "error", said: "Fill in their unit"},
		"a geological unit":             {table: "id,Pb,unit / a,1,Fill / b,2,Clay", value: "Pb", want: "1|2"},
		"qualifiers":                    {table: "id,Pb,Qualifier / a,5,U / b,6,J / c,7,R / d,8,UJ / e,9,B* / f,750,> / g,3,D", value: "Pb", want: "<5|6||<8|9|>750|3", said: "B* (1), D (1), J (1)"},
		"an unknown qualifier":          {table: "id,Pb,Qualifier / a,5,checked", value: "Pb", want: "5", said: "are not known"},
		"a flag about something else":   {table: "id,Pb,flag / a,5,dup / b,6,R", value: "Pb", want: "5|6"},
		"a qualifier for each analyte":  {table: "id,Pb,Pb_Q,Zn,Zn_Q,Zn_RL / a,5,U,6,, / b,7,,,U,2", value: "Zn", want: "6|<2"},
		"qualifiers of one name":        {table: "id,Pb,Q,Zn,Q / a,5,U,6, / b,7,,8,U", value: "Zn", want: "6|<8"},
		"a qualifier in doubt":          {table: "id,Pb,Zn,Qualifier / a,5,6,U", value: "Zn", want: "error", said: "--column qualifier=Qualifier"},
		"the doubt settled":             {table: "id,Pb,Zn,Qualifier / a,5,6,U", value: "Zn", named: map[Role]string{Qualifier: ""}, want: "6"},
		"empty beside a limit":          {table: "id,Pb,DetectionLimit / a,,2 / b,NS,2 / c,9,2", value: "Pb", want: "<2||9", said: "empty beside a detection limit"},
		"negative codes":                {table: negatives, value: "Pb", want: "error", said: "--negative nondetect"},
		"as non-detects":                {table: negatives, value: "Pb", reading: Reading{Negatives: AsNonDetects}, want: "<5|<5|<5|31|47|12"},
		"as missing":                    {table: negatives, value: "Pb", reading: Reading{Negatives: AsMissing}, want: "|||31|47|12"},
		"as values":                     {table: negatives, value: "Pb", reading: Reading{Negatives: AsValues}, want: "-5|-5|-5|31|47|12"},
		"ordinary negatives":            {table: "id,head / a,-1.2 / b,-0.3 / c,-2 / d,4", value: "head", want: "-1.2|-0.3|-2|4"},
		"EQuIS": {
			table: "sys_loc_code,sample_type_code,chemical_name,result_value,result_unit,detect_flag,reporting_detection_limit,detection_limit_unit,reportable_result / " +
				"A,N,Lead,40,mg/kg,Y,1,mg/kg,Yes / A,FD,Lead,44,mg/kg,Y,1,mg/kg,Yes / B,N,Lead,,mg/kg,N,500,ug/kg,Yes / ,MS,Lead,98%,%,Y,,,Yes / ,LB,Lead,,mg/kg,N,1,mg/kg,Yes / A,N,Lead,9,mg/kg,Y,1,mg/kg,No",
			value: "Pb", want: "40|44|<0.5 mg/kg", said: "left out 3 rows",
		},
		"ESdat": {
			table: "SampleCode,ChemCode,OriginalChemName,Prefix,Result,Result_Unit,Total_or_Filtered,Result_Type,EQL / s1,7439-92-1,Lead,<,5,mg/kg,T,REG,5 / s2,7439-92-1,Lead,,31,mg/kg,T,REG,5 / s2,7439-92-1,Lead,,97,%,T,SUR,",
			value: "Pb", want: "<5|31 mg/kg",
		},
		"Water Quality Portal": {
			table: "ActivityTypeCode,CharacteristicName,ResultDetectionConditionText,ResultMeasureValue,ResultMeasure/MeasureUnitCode,DetectionQuantitationLimitMeasure/MeasureValue,DetectionQuantitationLimitMeasure/MeasureUnitCode / " +
				"Sample-Routine,Lead,,3,ug/l,, / Sample-Routine,Lead,Not Detected,,,0.001,mg/l / Quality Control Sample-Field Blank,Lead,,1,ug/l,, / Quality Control Sample-Field Replicate,Lead,,4,ug/l,, / Sample-Routine,Lead,Not Reported,,,1,ug/l",
			value: "Lead", want: "3|<1|4| µg/l",
		},
		"detections that are flagged":         {table: "ERES_NAME,ERES_RVAL,ERES_IQLF,ERES_RDLM / Lead,6.4,<,0.5 / Lead,160,<,0.5 / Lead,31,<,0.5", value: "Pb", want: "error", said: "up to 320 times"},
		"reporting limits above the method's": {table: "analyte,result,qualifier,MDL / Lead,5,U,0.5 / Lead,50,U,5 / Lead,4.9,U,0.5", value: "Pb", want: "<5|<50|<4.9"},
		"flags that disagree":                 {table: "id,Pb,Qualifier,detect_flag / a,900,U,Y / b,750,>,N / c,NDP,,N", value: "Pb", want: "900|>750|", said: "both as detected and as not"},
		"-9999 among codes":                   {table: "id,Cd_ppm / a,-9999 / b,-0.01 / c,3", value: "Cd", want: "error", said: "--negative"},
		"analytes by CAS alone":               {table: "CAS,Value / 80-05-7,3 / 58-08-2,4", value: "Value", want: "error", said: "must not be mixed"},
		"one CAS under two names":             {table: "analyte,cas,result / Arsenic,7440-38-2,3 / Arsenic (MS),7440-38-2,40", value: "As", want: "error", said: "could be any of"},
		"a unit of its own":                   {table: "id,Pb (mg/kg),Pb_unit / a,1,% / b,5, / c,7,", value: "Pb", want: "10000|5|7 mg/kg"},
		"a unit as reported":                  {table: "analyte,result,unit,report_result_unit / Pb,3,mg/kg,ug/kg", value: "Pb", want: "3 mg/kg"},
		"sediment":                            {table: "id,Pb,sample_type / a,3,SD / b,4,SD / c,0,LCS", value: "Pb", want: "3|4"},
		"ordinary columns":                    {table: "id,Pb,medium,Nd,RL / a,3,clay,1,12.5 / b,,sand,0,13 / c,4,sand,1,13", value: "Pb", want: "3||4"},
		"qualifiers in front":                 {table: "Q,Cd,Q,Pb,Q,Zn / ,1,,900,U,5 / U,1,J,2,,3", value: "Pb", want: "error", said: "could be about"},
		"AGS":                                 {table: "LOCA_ID,ELRG_NAME,ELRG_RVAL,ELRG_RTXT,ELRG_RUNI / A,Lead,,<2,mg/kg / B,Lead,17,,mg/kg", value: "Pb", want: "<2|17 mg/kg"},
	} {
		if got, said := told(layerOf(t, c.table), c.value, c.named, c.reading); got != c.want || !strings.Contains(said, c.said) {
			t.Errorf("%s: got %q, want %q; said %q, want %q", name, got, c.want, said, c.said)
		}
	}
}

func TestLocate(t *testing.T) {
	results := layerOf(t, "sample_id,loc_id,Pb / s1,B,3 / s2,a,4 / s3,Z,5")
	joined, err := Locate(results, layerOf(t, "loc_id,x,y,slope / A,1,2,0.5 / B,3,4,7 / B,3,4,7"), nil, []string{"slope"})
	if err != nil {
		t.Fatal(err)
	}
	slopes, _ := joined.Numbers("slope")
	if got := fmt.Sprint(joined.Geometries, slopes.Values, joined.Warnings); !strings.HasPrefix(got, "[[3 4] [1 2] <nil>] [7 0.5 NaN]") || !strings.Contains(got, `"Z" (1)`) {
		t.Errorf("got %s", got)
	}
	for locations, want := range map[string]string{"loc_id,x,y / B,1,2 / B,3,4": "lies at two places, in line 2 and line 3", "hole,x,y / B,1,2": "--column location=NAME"} {
		if _, err := Locate(results, layerOf(t, locations), nil, nil); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", locations, err)
		}
	}
}

func TestBlanksNeedNoPlace(t *testing.T) {
	results := layerOf(t, "loc_id,sample_type,Pb / A,Normal,3 / ,Method Blank,0 / TB1,Trip Blank,0 / Z,Normal,5")
	joined, err := Locate(results, layerOf(t, "loc_id,x,y / A,1,2"), nil, nil)
	if err != nil || !strings.Contains(fmt.Sprint(joined.Warnings), `loc_id: "Z" (1);`) {
		t.Errorf("got %v, %v", joined, err)
	}
}

func TestReadLimits(t *testing.T) {
	for table, want := range map[string]string{
		"analyte,limit,unit / Lead,400,mg/kg / BaP,100,µg/kg": "[{Lead 400 mg/kg} {BaP 100 µg/kg}]",
		"Stoff;Prüfwert (mg/kg) / Cadmium;2,5":                "[{Cadmium 2.5 mg/kg}]",
		"analyte,limit,unit / Lead,400,mg/kg / Pb,200,mg/kg":  "has a limit in line 2 and in line 3",
		"analyte,limit,unit / Lead,0,mg/kg":                   "must be above 0",
		"what,how much / Lead,4":                              "needs the columns analyte, limit and unit",
	} {
		if limits, _, err := ReadLimits(layerOf(t, table)); !strings.Contains(fmt.Sprint(limits, err), want) {
			t.Errorf("%s: got %v, %v", table, limits, err)
		}
	}
}

// FuzzTable takes any cells through every parser of this package. Its columns end with a newline, and its cells with a comma.
func FuzzTable(f *testing.F) {
	f.Add("analyte,Pb,Zn\nresult,<5,7\nunit,mg/kg TS,ug/l\nqualifier,UJ,R\nRL,1,\nsample_type,N,LCS\nlimit,4,5", "Pb", "ppm")
	f.Add("Pb (µg/kg),-5,-5,-5,3\nPb_Q,U,,>,J\nZn_ppm,1,2,,ND\nloc_id,a,b,c,d\nmatrix,soil,,,", "lead", "")
	f.Fuzz(func(t *testing.T, text, name, to string) {
		layer := new(gisio.Layer)
		for line := range strings.SplitSeq(text, "\n") {
			cells := strings.Split(line, ",")
			if layer.Geometries == nil {
				layer.Geometries = list.Map(cells[1:], func(cell string) orb.Geometry { return orb.Point{float64(len(cell))} })
			}
			layer.Fields = append(layer.Fields, gisio.TextField(cells[0], append(cells[1:], make([]string, layer.Len())...)[:layer.Len()]))
		}
		_, _, limitsErr := ReadLimits(layer)
		_, locateErr := Locate(layer, layer, nil, []string{name})
		var r *Results
		table, err := Open(layer, nil)
		if err == nil {
			table.Analytes()
			if r, err = table.Read(name, Reading{Unit: to}); err == nil {
				err = r.FillLimits(0)
			}
		}
		for _, err := range []error{limitsErr, locateErr, err} {
			if err != nil && !errors.Is(err, engine.ErrInput) {
				t.Fatal(err)
			}
		}
		for i := 0; err == nil && i < len(r.Values); i++ {
			if r.NonDetect[i] && (r.OverRange[i] || !(r.Values[i] >= 0)) {
				t.Fatalf("result %d is a non-detect below %v", i, r.Values[i])
			}
		}
	})
}
