// error: 2 MutableArray
size : MutableArray Int -> Int = \_. 0
