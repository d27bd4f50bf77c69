same : {l:static}. Int -l-> Int = {l:dynamic}. \l: x. x;
agreed : {l:static}. Int -l-> Int = {l:static}. \l: x. x
