//! Numbers and strings of bytes.

use super::Refusal;

pub trait Writer {
    /// LEB128: seven bits to a byte, lowest first.
    fn number(&mut self, number: u64);
    /// The bytes, after their count.
    fn sized(&mut self, bytes: &[u8]);
}

impl Writer for Vec<u8> {
    #[inline(always)]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.push(number as u8);
    }

    fn sized(&mut self, bytes: &[u8]) {
        self.number(bytes.len() as u64);
        self.extend_from_slice(bytes);
    }
}

/// The bytes that have not been read yet.
pub struct Reader<'m>(pub &'m [u8]);

impl<'m> Reader<'m> {
    #[inline]
    pub fn byte(&mut self) -> Result<u8, Refusal> {
        self.0.split_off_first().copied().ok_or(Refusal::Truncated)
    }

    #[inline(always)]
    pub fn number(&mut self) -> Result<u64, Refusal> {
        match self.0 {
            [byte @ ..0x80, rest @ ..] => {
                self.0 = rest;
                Ok((*byte).into())
            }
            _ => self.long_number(),
        }
    }

    fn long_number(&mut self) -> Result<u64, Refusal> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 && (shift < 63 || byte < 2) {
                return Ok(number);
            }
        }
        Err(Refusal::Malformed("a number of more than 64 bits"))
    }

    #[inline]
    pub fn take(&mut self, count: u64) -> Result<&'m [u8], Refusal> {
        self.0.split_off(..count as usize).ok_or(Refusal::Truncated)
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Refusal> {
        let (array, rest) = self.0.split_first_chunk().ok_or(Refusal::Truncated)?;
        self.0 = rest;
        Ok(*array)
    }

    pub fn sized(&mut self) -> Result<&'m [u8], Refusal> {
        let count = self.number()?;
        self.take(count)
    }

    pub fn text(&mut self, count: u64) -> Result<&'m str, Refusal> {
        std::str::from_utf8(self.take(count)?).map_err(|_| Refusal::Malformed("a string that is not UTF-8"))
    }

    pub fn sized_text(&mut self) -> Result<&'m str, Refusal> {
        let count = self.number()?;
        self.text(count)
    }

    pub fn finish(self) -> Result<(), Refusal> {
        if self.0.is_empty() { Ok(()) } else { Err(Refusal::Malformed("bytes after its end")) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_back_and_overlong_ones_are_refused() {
        for number in [0, 127, 128, 1 << 35, u64::MAX] {
            let mut bytes = Vec::new();
            bytes.number(number);
            assert_eq!(Reader(&bytes).number(), Ok(number));
            assert_eq!(Reader(&bytes[..bytes.len() - 1]).number(), Err(Refusal::Truncated));
        }
        let overlong = [[0xff; 9].as_slice(), &[2]].concat();
        assert!(matches!(Reader(&overlong).number(), Err(Refusal::Malformed(_))));
    }
}
