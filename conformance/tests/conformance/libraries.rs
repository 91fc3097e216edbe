//! Native libraries without code: the headers and the table of exports, and nothing else.

/// Little-endian fields, each with its width in bytes.
fn fields(values: &[(usize, usize)]) -> Vec<u8> {
    let field = |(value, width): &(usize, usize)| {
        (*value as u64).to_le_bytes().into_iter().chain(std::iter::repeat(0)).take(*width)
    };
    values.iter().flat_map(field).collect()
}

/// A table of strings, and the offset of each.
fn strings(names: &[&str], prefix: &str) -> (Vec<u8>, Vec<usize>) {
    let mut table = vec![0];
    let add = |name: &&str| {
        let offset = table.len();
        table.extend(format!("{prefix}{name}\0").bytes());
        offset
    };
    let offsets = names.iter().map(add).collect();
    (table, offsets)
}

/// `target` is a system and a processor, such as `linux/x64`.
pub fn build(target: &str, exports: &[&str]) -> Vec<u8> {
    match target {
        "linux/x64" => elf(62, exports),
        "linux/arm64" => elf(183, exports),
        "windows/x64" => pe(exports),
        "macos/arm64" => mach_o(0x0100_000C, exports),
        "macos/universal" => universal([0x0100_0007, 0x0100_000C], exports),
        _ => panic!("unknown target {target}"),
    }
}

fn elf(machine: usize, exports: &[&str]) -> Vec<u8> {
    const HEADER: usize = 64;
    const SYMBOLS_AT: usize = HEADER + 3 * 64;
    let (names, offsets) = strings(exports, "");
    let global_function = |name: &usize| fields(&[(*name, 4), (0x12, 2), (1, 2), (1, 16)]);
    let symbols = [vec![0; 24], offsets.iter().flat_map(global_function).collect()].concat();
    let section = |kind, at, size, link, entry| {
        fields(&[(0, 4), (kind, 20), (at, 8), (size, 8), (link, 4), (1, 4), (1, 8), (entry, 8)])
    };
    [
        b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0".to_vec(),
        fields(&[
            (3, 2),
            (machine, 2),
            (1, 20),
            (HEADER, 12),
            (HEADER, 6),
            (64, 2),
            (3, 2),
            (2, 2),
        ]),
        vec![0; 64],
        section(11, SYMBOLS_AT, symbols.len(), 2, 24),
        section(3, SYMBOLS_AT + symbols.len(), names.len(), 0, 0),
        symbols,
        names,
    ]
    .concat()
}

fn pe(exports: &[&str]) -> Vec<u8> {
    /// The one section is at this offset and at this address.
    const AT: usize = 512;
    let ((names, offsets), count) = (strings(exports, ""), exports.len());
    let [addresses, pointers, ordinals, names_at] =
        [0, 4, 8, 10].map(|width| AT + 40 + width * count);
    let table = [
        fields(&[
            (0, 12),
            (names_at, 4),
            (1, 4),
            (count, 4),
            (count, 4),
            (addresses, 4),
            (pointers, 4),
            (ordinals, 4),
        ]),
        fields(&vec![(0x1_0000, 4); count]),
        fields(&Vec::from_iter(offsets.iter().map(|offset| (names_at + offset, 4)))),
        fields(&Vec::from_iter((0..count).map(|ordinal| (ordinal, 2)))),
        names,
    ]
    .concat();
    let mut headers = [
        fields(&[(0x5A4D, 60), (64, 4), (0x4550, 4)]),
        fields(&[(0x8664, 2), (1, 14), (120, 2), (0x2002, 2)]),
        fields(&[(0x20B, 108), (1, 4), (AT, 4), (table.len(), 4)]),
        fields(&[(0, 8), (table.len(), 4), (AT, 4), (table.len(), 4), (AT, 20)]),
    ]
    .concat();
    headers.resize(AT, 0);
    [headers, table].concat()
}

fn mach_o(processor: usize, exports: &[&str]) -> Vec<u8> {
    const SYMBOLS_AT: usize = 32 + 24 + 80;
    let ((names, offsets), count) = (strings(exports, "_"), exports.len());
    let external = |name: &usize| fields(&[(*name, 4), (3, 4), (1, 8)]);
    [
        fields(&[(0xFEED_FACF, 4), (processor, 8), (6, 4), (2, 4), (24 + 80, 12)]),
        fields(&[
            (2, 4),
            (24, 4),
            (SYMBOLS_AT, 4),
            (count, 4),
            (SYMBOLS_AT + 16 * count, 4),
            (names.len(), 4),
        ]),
        fields(&[(0xB, 4), (80, 16), (count, 60)]),
        offsets.iter().flat_map(external).collect(),
        names,
    ]
    .concat()
}

fn universal(processors: [usize; 2], exports: &[&str]) -> Vec<u8> {
    let [first, second] = processors.map(|processor| mach_o(processor, exports));
    let parts = [
        [processors[0], 0, 48, first.len(), 0],
        [processors[1], 0, 48 + first.len(), second.len(), 0],
    ];
    let header = [&[0xCAFE_BABE, 2], parts.as_flattened()].concat();
    [header.iter().flat_map(|word| (*word as u32).to_be_bytes()).collect(), first, second].concat()
}
