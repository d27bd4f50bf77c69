import Cycle.Second;
pub value = Second.value
