type Step = Int -> Int;
data Handler = Handler (Int -> Int) | Stepper Step;
