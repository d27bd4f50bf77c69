main = println "prices are loaded";
pub lookup : String -server-> Int = \name. String.length name
