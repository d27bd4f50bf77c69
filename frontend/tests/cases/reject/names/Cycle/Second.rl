import Cycle.First;
pub value = First.value
