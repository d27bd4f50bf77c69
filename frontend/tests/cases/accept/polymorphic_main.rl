main = []
