// Command backhaul plans packaging trucks, once from files or every day as a daemon.
package main

func main() {}
