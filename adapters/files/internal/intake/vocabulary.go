package intake

import (
	"slices"
	"strings"

	"github.com/backhaul/backhaul/events"
)

// The words of planners' files in English, French, German and Spanish, as sheet.Key reduces them.
// Where a table has several titles for one column, the first in its list is read.

func words(list string) []string { return strings.Fields(list) }

// withCodeWords gives each noun alone, and then as in "supplier no", "Lieferantennummer" or "code fournisseur".
func withCodeWords(nouns string) (titles []string) {
	for _, noun := range words(nouns) {
		titles = append(titles, noun)
		for _, suffix := range words("code id no nr number nummer ennr ennummer snummer") {
			titles = append(titles, noun+suffix)
		}
		for _, prefix := range words("code n no num numero ref codigo codigode cod") {
			titles = append(titles, prefix+noun)
		}
	}
	return titles
}

var (
	anySiteTitles   = withCodeWords("site standort sitio")
	customerTitles  = withCodeWords("customer supplier vendor fournisseur client lieferant kunde kunden proveedor cliente")
	depotTitles     = withCodeWords("depot plant usine werk planta fabrica centro")
	siteTitles      = slices.Concat(anySiteTitles, customerTitles, depotTitles)
	commodityTitles = withCodeWords("commodity packaging emballage packmittel verpackung behalter behaelter ladungstrager leergut " +
		"embalaje envase container material article artikel articulo")
	vehicleTitles = withCodeWords("vehicle vehicletype trucktype vehicule typedevehicule typedecamion fahrzeug fahrzeugtyp lkwtyp " +
		"vehiculo tipodevehiculo tipodecamion")
)

// otherTitles are the titles that a column may have besides its name.
var otherTitles = map[string][]string{
	"site":          siteTitles,
	"commodity":     commodityTitles,
	"kind":          words("type role typ art tipo"),
	"name":          words("nom nombre bezeichnung libelle designation denominacion"),
	"latitude":      words("lat breitengrad breite latitud"),
	"longitude":     words("lon lng long langengrad lange longitud"),
	"opens":         words("ouverture eroffnung apertura"),
	"closes":        words("fermeture schliessung schließung cierre"),
	"length":        words("longueur lange laenge lademeter longitud largo"),
	"truck_length":  words("longueurcamion longueurducamion lkwlange ladelange longitudcamion longituddelcamion"),
	"truck_cost":    words("coutcamion coutparcamion lkwkosten kostenprolkw costecamion costeporcamion"),
	"stop_cost":     words("coutarret coutpararret stoppkosten kostenprostopp costeparada costeporparada"),
	"km_cost":       words("costperkm coutkm coutparkm kmkosten kostenprokm costekm costeporkm"),
	"max_stops":     words("arretsmax maxarrets maxstopps paradasmax maxparadas"),
	"hours_per_day": words("heuresparjour stundenprotag horaspordia"),
	"currency":      words("devise monnaie wahrung waehrung moneda divisa"),
	"limit":         words("maximumstock maxstock limite stockmaximum stockmax grenze obergrenze hochstbestand maximalbestand stockmaximo"),
	"excess_cost":   words("coutexcedent coutdexcedent coutsurstock uberbestandskosten costeexceso costedeexceso"),
	"shortage_cost": words("coutrupture coutderupture coutpenurie fehlmengenkosten costerotura costederotura"),
	"discontinued":  words("arrete ausgelaufen descatalogado"),
	"vehicle":       vehicleTitles,
	"vehicles":      slices.Concat(words("vehicletypes allowedvehicles trucktypes vehicules fahrzeuge fahrzeugtypen vehiculos"), vehicleTitles),
	"weight":        words("poids gewicht peso"),
	"payload":       words("maxweight chargeutile nutzlast cargautil"),
	"wait_cost":     words("waitingcost coutattente coutdattente standgeld wartekosten costeespera costedeespera"),
	"co2_per_km":    words("co2 co2gperkm co2parkm co2prokm co2porkm"),
	"co2_price":     words("prixco2 co2preis precioco2"),
	"max_days":      words("joursmax maxjours maxtage diasmax maxdias"),
	"returns":       words("return roundtrip retour ruckfahrt rueckfahrt retorno"),
	"capacity":      words("capacite kapazitat kapazitaet lagerkapazitat capacidad"),
	"holding_cost":  words("coutstockage coutdestockage lagerkosten costealmacenaje costedealmacenaje"),
	"trucks":        words("trucksperday camions lkw camiones"),
	"max_trucks":    words("maxtrucksperday trucksperday camionsmax maxcamions maxlkw camionesmax maxcamiones"),
	"weekday":       words("dayofweek jourdelasemaine wochentag diadelasemana"),
	"banned":        words("ban drivingban interdit interdiction fahrverbot prohibido"),
	"from":          words("origin de depuis origine depart von desde origen"),
	"to":            words("destination vers arrivee nach ziel hasta destino a"),
	"km":            words("distance distancekm kilometres kilometers kilometer entfernung distanz distancia kilometros"),
	"hours":         words("duration traveltime heures duree stunden dauer fahrzeit horas duracion"),
	"closed":        words("ferme geschlossen cerrado"),
	"date": words("datum fecha deliverydate duedate requirementdate datedelivraison datedebesoin lieferdatum liefertermin " +
		"bedarfsdatum bedarfstermin termin fechadeentrega day jour tag dia period periode periodo"),
	"week":          words("cw calendarweek semaine kw woche kalenderwoche semana"),
	"month":         words("mois monat mes"),
	"year":          words("annee jahr ano"),
	"quantity":      words("qty units"),
	"error_percent": words("error erreur fehler"),
}

// foreignQuantityTitles rank below a title that names the kind of table, such as "Bedarf".
var foreignQuantityTitles = words("quantite qte menge anzahl stuck cantidad unidades pieces")

var (
	siteKinds = map[string][]string{
		events.Depot:    words("depot plant usine werk planta fabrica deposito"),
		events.Customer: words("customer supplier vendor client fournisseur kunde lieferant cliente proveedor"),
	}
	yesWords  = words("yes y true 1 x oui vrai ja j wahr si verdadero")
	noWords   = words("no n false 0 non faux nein falsch falso")
	noneWords = words("none aucun aucune keine kein ninguno ninguna")
	// totalWords label a sum, alone or beside a code, as in "0010 Total".
	totalWords = words("total totals grandtotal subtotal sum overallresult result totalgeneral soustotal somme totaux " +
		"summe gesamt gesamtsumme zwischensumme ergebnis gesamtergebnis teilergebnis insgesamt suma totales sumatotal")
	// matrixCorners are what the top left cell of a table of distances may say, if anything.
	matrixCorners = words("fromto vonnach dea devers desdehasta")
)
