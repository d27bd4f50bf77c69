import Cycle.First;
main = First.value
