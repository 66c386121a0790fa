package synthetic

type town struct {
	latitude, longitude float64
	// weight is the town's share of the suppliers.
	weight float64
}

// towns are inland, so that sites scattered around them stay off the sea. Plants take them in order.
var towns = []town{
	{48.86, 2.35, 9},  // Paris
	{41.65, -4.72, 4}, // Valladolid
	{50.45, 3.10, 5},  // Lille
	{45.76, 4.84, 6},  // Lyon
	{49.12, 6.18, 4},  // Metz
	{44.86, 24.87, 5}, // Pitesti
	{48.00, 0.20, 4},  // Le Mans
	{41.65, -0.88, 4}, // Zaragoza
	{48.78, 9.18, 5},  // Stuttgart
	{49.20, 16.61, 4}, // Brno
	{49.02, 1.15, 3},  // Evreux
	{45.15, 7.75, 4},  // Turin
	{40.80, -7.85, 3}, // Viseu
	{45.85, 15.85, 2}, // Zagreb
	{50.26, 19.02, 4}, // Katowice
	{37.88, -4.78, 1}, // Cordoba
	{39.78, 30.30, 3}, // Eskisehir
	{47.69, 17.63, 3}, // Gyor
	{42.70, -2.67, 4}, // Vitoria
	{50.94, 6.96, 4},  // Cologne
	{47.64, 6.86, 4},  // Belfort
	{47.90, 1.90, 4},  // Orleans
	{47.95, -1.55, 2}, // Rennes
	{45.78, 3.08, 2},  // Clermont
	{43.60, 1.44, 1},  // Toulouse
	{40.42, -3.70, 2}, // Madrid
	{41.90, 1.60, 3},  // Manresa
	{45.54, 10.22, 2}, // Brescia
	{49.74, 13.38, 2}, // Plzen
	{51.11, 17.04, 2}, // Wroclaw
	{45.75, 21.23, 2}, // Timisoara
	{45.80, 24.15, 2}, // Sibiu
}
