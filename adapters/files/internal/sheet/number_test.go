package sheet

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestShortNumberAgreesWithParseNumber(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 20_000 {
		text := fmt.Sprintf("%.*f", random.IntN(3), random.Float64()*float64(int64(1)<<random.IntN(38)))
		fast, taken := shortNumber(text)
		if slow, _ := parseNumber(text, 0); !taken || fast != slow {
			t.Fatalf("%s gives %v, %v; want %v", text, fast, taken, slow)
		}
	}
}
