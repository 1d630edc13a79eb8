package lab

import (
	"cmp"
	"strings"
	"sync"
)

// chemicals has a line for each: its symbol, its CAS number, and its names as keys.
const chemicals = `Ag 7440-22-4 silver silber argent zilver plata
Al 7429-90-5 aluminium aluminum aluminio
As 7440-38-2 arsenic arsen arseen arsenico
B 7440-42-8 boron bor bore boor boro
Ba 7440-39-3 barium baryum bario
Be 7440-41-7 beryllium berilio
Bi 7440-69-9 bismuth wismut bismut bismuto
Ca 7440-70-2 calcium kalzium calcio
Cd 7440-43-9 cadmium kadmium cadmio
Co 7440-48-4 cobalt kobalt cobalto
Cr 7440-47-3 chromium chrom chrome chroom cromo
CrVI 18540-29-9 cr6 chromiumvi chromvi chromevi chroomvi cromovi hexavalentchromium chromiumhexavalent
Cu 7440-50-8 copper kupfer cuivre koper cobre
Fe 7439-89-6 iron eisen fer ijzer hierro
Hg 7439-97-6 mercury quecksilber mercure kwik mercurio
K 7440-09-7 potassium kalium potasio
Li 7439-93-2 lithium litio
Mg 7439-95-4 magnesium magnesio
Mn 7439-96-5 manganese mangan mangaan manganeso
Mo 7439-98-7 molybdenum molybdan molybdaen molybdene molybdeen molibdeno
Na 7440-23-5 sodium natrium sodio
Ni 7440-02-0 nickel nikkel niquel
Pb 7439-92-1 lead blei plomb lood plomo
Sb 7440-36-0 antimony antimon antimoine antimoon antimonio
Se 7782-49-2 selenium selen seleen selenio
Sn 7440-31-5 tin zinn etain estano
Sr 7440-24-6 strontium estroncio
Th 7440-29-1 thorium torio
Ti 7440-32-6 titanium titan titane titaan titanio
Tl 7440-28-0 thallium talio
U 7440-61-1 uranium uran uranio
V 7440-62-2 vanadium vanadio
Zn 7440-66-6 zinc zink cinc
BaP 50-32-8 benzoapyrene benzoapyren benzoapyreen benzoapireno
Benzene 71-43-2 benzol benzeen benceno
Toluene 108-88-3 toluol tolueen tolueno
Ethylbenzene 100-41-4 ethylbenzol ethylbenzeen etilbenceno
Naphthalene 91-20-3 naphthalin naphtalene naftaleen naftaleno
TCE 79-01-6 trichloroethene trichloroethylene trichlorethen trichloorethene trichlooretheen tricloroetileno
PCE 127-18-4 tetrachloroethene tetrachloroethylene tetrachlorethen tetrachlooretheen tetracloroetileno
Cyanide 57-12-5 cyanid cyanure cianuro
PFOS 1763-23-1 perfluorooctanesulfonicacid
PFOA 335-67-1 perfluorooctanoicacid`

var symbols = sync.OnceValue(func() map[string]string {
	symbols := map[string]string{}
	for line := range strings.Lines(chemicals) {
		names := strings.Fields(line)
		for _, name := range names {
			symbols[key(name)] = names[0]
		}
	}
	return symbols
})

// symbolOf returns the symbol of a known chemical, also for "Lead (Pb)", or "".
func symbolOf(name string) string {
	if name == "CO" {
		return "" // carbon monoxide, as likely as not
	} else if symbol, known := symbols()[key(name)]; known {
		return symbol
	}
	before, after, _ := strings.Cut(name, "(")
	if symbol := symbols()[key(before)]; symbol == symbols()[key(after)] {
		return symbol
	}
	return ""
}

// identity is the same for all names of one analyte. It keeps signs and commas,
// which tell "C10-C12" from "C1-0C12" and ">C10" from "C10".
func identity(name string) string {
	return cmp.Or(symbolOf(name), strings.Join(strings.Fields(strings.ToLower(name)), " "))
}
