data Saved = Saved { pending : Heap Int };

main = (Json.encode (Saved Heap.empty), Json.decode @(List Int) "[]", Json.decode @Saved "{}")
