import Map;
helper = \x. helper x;
_spare = 1;
main = let { x = 1; (y, _z) = (2, 3); loop = \n. loop n } 0 end
