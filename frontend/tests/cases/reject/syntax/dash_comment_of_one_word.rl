a = 42 -- answer
