main = (HashMap.insert, HashMap.set, Map.put, Set.add, Set.contains, Vector.size, Json.parse)
