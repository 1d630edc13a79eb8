// Package lab reads a laboratory's table: what each column is, which rows are
// samples, and each analyte's results in one unit, with their qualifiers applied.
package lab

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/geokrige/geokrige-gis/engine"
)

// Role is what a column holds.
type Role string

// The roles. A user can name the column of each.
const (
	Analyte   Role = "analyte"
	Result    Role = "result"
	Unit      Role = "unit"
	Qualifier Role = "qualifier"
	Limit     Role = "limit"
	Location  Role = "location"
	Type      Role = "type"
	Top       Role = "top"
	Bottom    Role = "bottom"
	// Detected and Undetected are flags of yes and no.
	Detected   Role = "detected"
	Undetected Role = "undetected"
	Reportable Role = "reportable"
	CAS        Role = "cas"
	LimitUnit  Role = "limit-unit"
	Matrix     Role = "matrix"
	Fraction   Role = "fraction"
)

// headings lists those of each role as keys, the most trusted first. Those in
// doubtful are also used for other things, and count only if the cells fit.
// Those in suffixes count beside an analyte's name, as in Pb_Q.
var headings = []struct {
	role                     Role
	sure, doubtful, suffixes string
}{
	{role: Analyte, sure: `analyte analytename chemicalname chemname originalchemname characteristicname resultcharacteristic eresname elrgname determinand determinant
		parameter parametername paramname constituent compound compoundname substance chemical contaminant element component
		stoff stoffname analyt parameterbezeichnung parametre nomparametre compose stof stofnaam parameteromschrijving parametro analito compuesto sustancia`},
	{role: Result, sure: `resultvalue resultmeasurevalue resultmeasure eresrtxt elrgrtxt eresrval elrgrval result reportresulttext reportresultvalue resulttext resultnumeric numericresult finalresult analyticalresult
		concentration conc value measuredvalue ergebnis messwert wert gehalt konzentration resultat valeur teneur resultaat meetwaarde waarde gehalte concentratie resultado valor concentracion`},
	{role: Unit, sure: `resultunit resultunits resultmeasuremeasureunitcode resultmeasureunit eresruni elrgruni parameterunits reportresultunit concunits outputunit uom unitofmeasure`,
		doubtful: `unit units einheit masseinheit unite eenheid unidad unidades`, suffixes: `unit units uom einheit unite eenheid unidad`},
	{role: Qualifier, sure: `qualifier qualifiers labqualifier labqualifiers validatorqualifier validatorqualifiers validationqualifier interpretedqualifiers interpretedqualifier finalqualifier resultqualifier
		resultdataqualifier dataqualifier measurequalifiercode resultmeasurequalifiercode resultdetectionconditiontext resultresultdetectioncondition eresiqlf ereslqlf elrgiqlf elrglqlf
		qualifikator kleinerzeichen vorzeichen qualificatif limietsymbool calificador`,
		doubtful: `prefix qual q flag flags labflag resultflag remark remarkcode sign operator symbol zeichen signe teken signo`, suffixes: `q qual qualifier qualifiers flag prefix sign rmk remark`},
	{role: Detected, sure: `detectflag detectedflag eresdetf elrgdetf`, doubtful: `detect detected nachgewiesen detecte aangetoond detectado`, suffixes: `detect detected detectflag`},
	{role: Undetected, doubtful: `nondetect nondetectflag nd ndflag censored cen bdl`, suffixes: `nondetect nd cen cens censored bdl`},
	{role: Limit, sure: `reportingdetectionlimit reportinglimit resultreportinglimit reportresultlimit eresrdlm elrgrdlm rl rdl eql lor pql quantitationlimit quantificationlimit loq
		detectionquantitationlimitmeasuremeasurevalue detectionlimitmeasurea detectionlimit resultdetectionlimit lod dl methoddetectionlimit mdl eresmdlm elrgmdlm
		bestimmungsgrenze nachweisgrenze limitedequantification limitededetection rapportagegrens bepalingsgrens detectielimiet detectiegrens limitedecuantificacion limitededeteccion`,
		suffixes: `rl dl mdl lod loq lor pql detectionlimit reportinglimit nwg`},
	{role: LimitUnit, sure: `detectionlimitunit detectionlimitunits detectionquantitationlimitmeasuremeasureunitcode detectionlimitmeasureunita eqlunits reportlimitunit eresduni elrgduni`},
	{role: Location, sure: `sysloccode locationcode loccode locationid locid locaid location locationname monitoringlocationidentifier locationidentifier stationid station stationcode siteid site borehole boreholeid boring wellname wellid well samplepointname
		messstelle bohrung aufschluss standort sondage lieu meetpunt locatie sondeo punto ubicacion estacion
		syssamplecode samplecode sampleid samplename sample fieldid probe probenbezeichnung probennummer echantillon monster muestra point pointid id name`},
	{role: Type, sure: `sampletypecode sampletype activitytypecode samptype resulttypecode resulttype eresrtcd elrgrtcd qctype qccode probenart probentyp typeechantillon typedechantillon monstertype monstersoort tipodemuestra tipomuestra type`},
	{role: Reportable, sure: `reportableresult reportable eresrres elrgrres`},
	{role: CAS, sure: `casrn cas casno casnumber casnr casnummer chemcode erescode elrgcode erescasc elrgcasc resultcasnumber numerocas`},
	{role: Matrix, sure: `matrix matrixcode samplematrixcode samplematrix matrixtype labmatrixcode activitymedianame activitymedia activitymediasubdivisionname media medium eresmatx elrgmatx matrice matriz compartiment`},
	{role: Fraction, sure: `fraction erestord elrgtord totalordissolved totalorfiltered resultsamplefractiontext resultsamplefraction fraktion fractie fraccion`},
	{role: Top, sure: `startdepth topdepth depthtop depthfrom fromdepth upperdepth samptop sampledepthfrom sampletop sampletopdepth samplestartdepth depthstart begindepth depthupper hzdept activitytopdepthheightmeasuremeasurevalue top from tiefevon von oberkante profondeurde de dieptevan van bovenkant desde
		depthinterval depthrange sampleinterval depth sampledepth interval tiefe profondeur diepte profundidad`},
	{role: Bottom, sure: `enddepth bottomdepth depthbottom depthto todepth lowerdepth sampbase sampledepthto samplebottom samplebase samplebottomdepth sampleenddepth depthend depthlower depthbase basedepth botdepth depthbot hzdepb activitybottomdepthheightmeasuremeasurevalue bottom bot base to tiefebis bis unterkante profondeura dieptetot tot onderkant hasta`},
}

// ParseRole returns the role of a name.
func ParseRole(name string) (Role, error) {
	var names []string
	for _, h := range headings {
		if names = append(names, string(h.role)); strings.EqualFold(strings.TrimSpace(name), string(h.role)) {
			return h.role, nil
		}
	}
	return "", engine.InputErrorf("--column has no role %q: use one of %s", name, strings.Join(names, ", "))
}

// key makes "parametre" of "Paramètre_": letters and digits, in lower case and without accents.
func key(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, strings.ReplaceAll(norm.NFKD.String(text), "ß", "ss"))
}

// words is a set of keys.
func words(text string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(text) {
		set[word] = true
	}
	return set
}
