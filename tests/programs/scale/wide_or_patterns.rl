// One branch that stands for 2^40 plain ones compiles to code of its own size.
total = \a b last.
  case (last, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b, a, b) {
    ( 1 | 2,
      Ok x0 | Err x0, Ok x1 | Err x1, Ok x2 | Err x2, Ok x3 | Err x3, Ok x4 | Err x4,
      Ok x5 | Err x5, Ok x6 | Err x6, Ok x7 | Err x7, Ok x8 | Err x8, Ok x9 | Err x9,
      Ok x10 | Err x10, Ok x11 | Err x11, Ok x12 | Err x12, Ok x13 | Err x13, Ok x14 | Err x14,
      Ok x15 | Err x15, Ok x16 | Err x16, Ok x17 | Err x17, Ok x18 | Err x18, Ok x19 | Err x19,
      Ok x20 | Err x20, Ok x21 | Err x21, Ok x22 | Err x22, Ok x23 | Err x23, Ok x24 | Err x24,
      Ok x25 | Err x25, Ok x26 | Err x26, Ok x27 | Err x27, Ok x28 | Err x28, Ok x29 | Err x29,
      Ok x30 | Err x30, Ok x31 | Err x31, Ok x32 | Err x32, Ok x33 | Err x33, Ok x34 | Err x34,
      Ok x35 | Err x35, Ok x36 | Err x36, Ok x37 | Err x37, Ok x38 | Err x38, Ok x39 | Err x39) => x0 + x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 + x9 + x10 + x11 + x12 + x13 + x14 + x15 + x16 + x17 + x18 + x19 + x20 + x21 + x22 + x23 + x24 + x25 + x26 + x27 + x28 + x29 + x30 + x31 + x32 + x33 + x34 + x35 + x36 + x37 + x38 + x39;
    _ => 0
  };

main = (total (Ok 1) (Err 2) 2, total (Err 3) (Ok 4) 1, total (Ok 1) (Ok 1) 3)
