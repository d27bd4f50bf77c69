pub empty = []
