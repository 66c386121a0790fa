module github.com/backhaul/backhaul

go 1.26.0
