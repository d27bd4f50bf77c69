main : {l}. forall a. List (a -l-> a) = []
