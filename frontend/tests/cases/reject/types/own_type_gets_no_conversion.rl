data Time = Noon;

main = Int.abs Noon
