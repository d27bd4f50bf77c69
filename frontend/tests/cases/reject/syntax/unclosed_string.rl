a = "fine";
b = "oops;
c = "http://localhost";
