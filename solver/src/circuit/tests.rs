use super::*;

fn example() -> Aig {
    Aig {
        inputs: vec!["r".into(), String::new()],
        latches: [Some(false), Some(true), None].map(|reset| Latch::new(15, reset)).to_vec(),
        outputs: vec![("g_0".into(), 14), ("g_1".into(), 1)],
        gates: vec![[7, 2], [12, 11]],
    }
}

const EXAMPLE: &str =
    "aag 7 2 3 2 2\n2\n4\n6 15\n8 15 1\n10 15 10\n14\n1\n12 7 2\n14 12 11\ni0 r\no0 g_0\no1 g_1\n";

#[test]
fn both_forms_are_read_as_they_were_written() {
    let (mut ascii, mut binary) = (Vec::new(), Vec::new());
    example().write_ascii(&mut ascii).unwrap();
    example().write_binary(&mut binary).unwrap();
    assert_eq!(String::from_utf8_lossy(&ascii), EXAMPLE);
    assert!(binary.starts_with(b"aig 7 2 3 2 2\n15\n15 1\n15 10\n14\n1\n\x05\x05\x02\x01i0 r\n"));
    for bytes in [ascii, binary] {
        assert_eq!(Aig::read(&bytes), Ok(example()));
        assert_eq!(Aig::read(&[b"REALIZABLE\n", &bytes[..]].concat()), Ok(example()));
    }
}

#[test]
fn the_bit_of_a_counter_is_kept_in_its_symbol() {
    let (mut circuit, mut text) = (example(), Vec::new());
    circuit.latches[1].significance = Some(12);
    circuit.write_ascii(&mut text).unwrap();
    assert_eq!(Aig::read(&text), Ok(circuit));
}

#[test]
fn line_ends_comments_and_the_order_of_gates_are_free() {
    let windows = format!("UNREALIZABLE\n{EXAMPLE}\n").replace('\n', "\r\n");
    let reordered = EXAMPLE.replace("12 7 2\n14 12 11", "14 12 11\n12 2 7").replace("g 7", "g 99");
    let commented = [EXAMPLE.as_bytes(), b"c\n\xff"].concat();
    for bytes in [windows.as_bytes(), reordered.as_bytes(), EXAMPLE.trim().as_bytes(), &commented] {
        assert_eq!(Aig::read(bytes), Ok(example()));
    }
}

#[test]
fn a_symbol_need_not_be_utf_8() {
    let ascii = b"aag 2 1 0 0 1\n2\n4 2 3\ni0 a\xff\n";
    for bytes in [&ascii[..], b"aig 2 1 0 0 1\n\x01\x01i0 a\xff\n"] {
        assert_eq!(Aig::read(bytes).unwrap().inputs, ["a\u{fffd}"]);
    }
}

#[test]
fn a_malformed_circuit_is_refused_with_the_cause() {
    for (text, cause) in [
        ("", "it is empty"),
        ("REALIZABLE\n", "no circuit follows the verdict"),
        ("HOA: v1\n", "does not start with `aag` or `aig`"),
        ("aag 2000000000 0 0 0 2000000000\n", "line 1: the header claims 0 inputs"),
        ("aig 2000000000 2000000000 0 0 0\n", "line 1: the header claims 2000000000 inputs"),
        ("aag 0 0 0 18446744073709551615 0\n", "do not fit in 33 bytes"),
        ("aag 9000000000 0 0 0 9000000000\n", "line 1: maximum variable index 9000000000"),
        ("aag 2 1 0 0 0 1\n2\n2\nb0 bad\n", "properties or constraints"),
        ("REALIZABLE\naag 1 1 0 1 0\n2\n4\n", "line 4: output literal 4 exceeds"),
        ("aag 2 1 0 1 0\n2\n4\n", "literal 4 not defined"),
        ("aag 2 1 1 0 0\n2\n2 0\n", "literal 2 is defined twice"),
        ("aag 2 0 0 1 2\n2\n2 5 1\n4 2 1\n", "appears in a cycle"),
        ("aig 1 0 0 1 1\n2\n\0\0", "literal 2 appears in a cycle"),
        ("aig 5 1 0 1 0\n10\n", "the header has 5 variables, but 1"),
        ("aig 1 0 0 1 1\n2\n\x01", "end of file"),
        ("aag 1 1 0 0 0\n2\ni0 a\ni0 b\n", "input 0 has two symbols"),
    ] {
        let message = Aig::read(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{text:?}: {message}");
    }
}
