package anneal

import (
	"fmt"
	"os"
	"strconv"
)

// Knob is a tuning aid.
func Knob(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return v
	}
	return value
}

var (
	kNoise    = int(Knob("noise", 4))
	kNoiseAmp = float32(Knob("noiseamp", 0.3))
	kFocus    = int64(Knob("focus", 32))
	kPow      = Knob("pow", 0.5)
	kTime     = Knob("time", 0) > 0
	kWhole    = int(Knob("whole", 0))
	kNear     = int(Knob("near", 128))
	kWay      = int(Knob("way", 8))
	kWayN     = int(Knob("wayn", 6))
	kDayNoise = int(Knob("daynoise", 64))
	kRandPos  = int(Knob("randpos", 8))
	kMemory   = Knob("memory", 1e6)
	kMenuPow  = Knob("menupow", 1)
	kFloor    = Knob("floor", 0.1)
)

func (m *Menu) Dump(n *Network) {
	for i, mv := range moves {
		fmt.Printf("%-17s", mv.name)
		for s := range styleCount {
			t := m.Total[i*styleCount+s]
			fmt.Printf(" | %5dk ev%3d%% acc %5.2f%% eff %4dM g/e %5.1f", t.tried/1000, t.Eval*100/(t.tried+1), float64(t.Acc)*100/float64(t.Eval+1), t.effort/1e6, float64(t.gain)/n.Scale*1000/float64(t.effort+1))
		}
		fmt.Println()
	}
}
