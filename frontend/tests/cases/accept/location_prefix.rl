type Step a = a -> a;
data Hook = Hook (client: Int -> Int);
twice : server: Step Int -> (client: Int -> Int) -> Int = \f g. f (g 1);
inner : {l}. l: a -> a = \x. x;
outer : client: {l}. (a -l-> a) -> a -> a = \f x. f x;
main = (twice (\x. x) (\y. y), outer (inner {server}) 1, Hook (\n. n))
