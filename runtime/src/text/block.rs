//! Sixteen bytes of text, looked at in one step. Each answer has a bit for each byte, the first
//! byte's lowest.

#[cfg(not(any(target_feature = "sse2", target_feature = "simd128")))]
use portable as native;
#[cfg(target_feature = "simd128")]
use simd128 as native;
#[cfg(target_feature = "sse2")]
use sse2 as native;

#[derive(Clone, Copy)]
pub(crate) struct Block(pub [u8; Block::LENGTH as usize]);

impl Block {
    pub const LENGTH: u32 = 16;

    /// The block that starts at `offset`, if that many bytes are left.
    #[inline(always)]
    pub fn at(bytes: &[u8], offset: u32) -> Option<Self> {
        let start = offset as usize;
        bytes.get(start..start + Self::LENGTH as usize)?.try_into().ok().map(Self)
    }

    /// The places where `other` has the same byte.
    #[inline(always)]
    pub fn equal(self, other: Self) -> u32 {
        native::equal(self.0, other.0)
    }

    /// The places of double quotes, backslashes and control characters.
    #[inline(always)]
    pub fn string_stops(self) -> u32 {
        native::string_stops(self.0)
    }
}

/// Flipping this bit turns `"` into the first byte after the control characters, and keeps those
/// among themselves, so one comparison finds them all.
const QUOTE_FLIP: u8 = b'"' ^ b' ';

#[cfg(target_feature = "sse2")]
mod sse2 {
    use safe_arch::{cmp_eq_mask_i8_m128i as same, m128i, min_u8_m128i, move_mask_i8_m128i};

    #[inline(always)]
    pub fn equal(left: [u8; 16], right: [u8; 16]) -> u32 {
        move_mask_i8_m128i(same(left.into(), right.into())) as u32
    }

    #[inline(always)]
    pub fn string_stops(bytes: [u8; 16]) -> u32 {
        let all = |byte: u8| m128i::from([byte; 16]);
        let flipped = m128i::from(bytes) ^ all(super::QUOTE_FLIP);
        let quotes_and_controls = same(min_u8_m128i(flipped, all(b' ')), flipped);
        move_mask_i8_m128i(quotes_and_controls | same(bytes.into(), all(b'\\'))) as u32
    }
}

#[cfg(target_feature = "simd128")]
mod simd128 {
    use std::arch::wasm32::{u8x16_bitmask, u8x16_eq, u8x16_le, u8x16_splat as all};
    use std::arch::wasm32::{u64x2, v128, v128_or, v128_xor};

    /// The compiler makes one load of this.
    #[inline(always)]
    fn loaded(bytes: [u8; 16]) -> v128 {
        let whole = u128::from_le_bytes(bytes);
        u64x2(whole as u64, (whole >> 64) as u64)
    }

    #[inline(always)]
    pub fn equal(left: [u8; 16], right: [u8; 16]) -> u32 {
        u8x16_bitmask(u8x16_eq(loaded(left), loaded(right))).into()
    }

    #[inline(always)]
    pub fn string_stops(bytes: [u8; 16]) -> u32 {
        let flipped = v128_xor(loaded(bytes), all(super::QUOTE_FLIP));
        let quotes_and_controls = u8x16_le(flipped, all(b' '));
        u8x16_bitmask(v128_or(quotes_and_controls, u8x16_eq(loaded(bytes), all(b'\\')))).into()
    }
}

#[cfg(any(test, not(any(target_feature = "sse2", target_feature = "simd128"))))]
mod portable {
    const ONES: u128 = u128::from_le_bytes([1; 16]);

    /// The top bit of each byte that is at most `limit`, which must be ASCII.
    #[inline(always)]
    fn at_most(bytes: u128, limit: u8) -> u128 {
        let above = (bytes & (ONES * 0x7F)) + ONES * u128::from(0x7F - limit);
        !(above | bytes) & (ONES * 0x80)
    }

    /// Brings the top bits of the bytes together.
    #[inline(always)]
    fn gathered(tops: u128) -> u32 {
        let half = |tops: u64| (tops.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32;
        half(tops as u64) | half((tops >> 64) as u64) << 8
    }

    #[inline(always)]
    pub fn equal(left: [u8; 16], right: [u8; 16]) -> u32 {
        gathered(at_most(u128::from_le_bytes(left) ^ u128::from_le_bytes(right), 0))
    }

    #[inline(always)]
    pub fn string_stops(bytes: [u8; 16]) -> u32 {
        let flipped = |bits: u8| u128::from_le_bytes(bytes) ^ (ONES * u128::from(bits));
        gathered(at_most(flipped(super::QUOTE_FLIP), b' ') | at_most(flipped(b'\\'), 0))
    }
}

#[test]
fn each_byte_is_judged_alone_on_every_processor() {
    for (around, byte) in (0..=u16::MAX).map(|pair| pair.to_le_bytes().into()) {
        let mut bytes = [around; 16];
        bytes[usize::from(around ^ byte) % 16] = byte;
        let places = |test: &dyn Fn(u8) -> bool| {
            (0..16).map(|place| u32::from(test(bytes[place])) << place).sum::<u32>()
        };
        let stops = places(&|one| matches!(one, b'"' | b'\\' | ..b' '));
        assert_eq!([native::string_stops(bytes), portable::string_stops(bytes)], [stops; 2]);
        let (equal, other) = (places(&|one| one == byte), [byte; 16]);
        assert_eq!([native::equal(bytes, other), portable::equal(bytes, other)], [equal; 2]);
    }
}
