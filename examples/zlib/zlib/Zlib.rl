/// Compression by the system's zlib, on either tier.

/// The CRC-32 checksum of the bytes, going on from an earlier one, or from 0.
pub foreign crc32 : Int -> Bytes -> Int = c "crc32_z";

pub foreign compress : Bytes -> Bytes = c "zlib_compress";

/// It takes the largest size to allow, and fails if the data is damaged or larger.
pub foreign uncompress : Int -> Bytes -> Bytes = c "zlib_uncompress";
