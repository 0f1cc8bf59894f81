use alloc::{boxed::Box, vec::Vec};

use dashu_int::{IBig, UBig};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::Arithmetic::{self, *};
use super::Comparison;
use crate::machine::{Buffer, Library, Machine, Settings};
use crate::number::{Number, Ratio, Real};

fn machine() -> Machine {
    let library = Library { lookup: |_| None, is_public: |_| true };
    Machine::new(Buffer::allocate(64 << 10).unwrap(), Box::new(()), library, Settings::default())
}

/// Mostly limbs at which a carry starts or a form changes.
fn integer() -> impl Strategy<Value = IBig> {
    let edges = [0, 1, 2, (1 << 31) - 1, 1 << 31, (1 << 31) + 1, (1 << 63) - 1, 1 << 63, u64::MAX];
    let limb = prop_oneof![2 => proptest::sample::select(edges.to_vec()), 1 => any::<u64>(), 1 => 0..99_u64];
    let limbs =
        prop_oneof![3 => prop::collection::vec(limb.clone(), 1..3), 1 => prop::collection::vec(limb, 3..20)];
    (limbs, any::<bool>()).prop_map(|(limbs, is_negative)| {
        let bytes: Vec<u8> = limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
        IBig::from(UBig::from_le_bytes(&bytes)) * if is_negative { -1 } else { 1 }
    })
}

fn number() -> impl Strategy<Value = Number> {
    let edges = [0.0, -0.0, 1.0, -1.0, 0.5, -2.5, 7.0, 9223372036854775808.0, 1e300, f64::INFINITY, f64::NAN];
    let float = prop_oneof![proptest::sample::select(edges.to_vec()), -9.0..9.0];
    let part = prop_oneof![-9..9, proptest::sample::select([i32::MIN, i32::MAX].to_vec()), any::<i32>()];
    let ratio = (part.clone(), part.prop_filter("a divisor", |part: &i32| *part != 0))
        .prop_map(|(a, b)| Number::Real(Ratio::new(a.into(), b.into()).into()));
    let complex =
        (float.clone(), float.clone()).prop_map(|(a, b)| Number::Complex(Real::Float(a), Real::Float(b)));
    prop_oneof![3 => integer().prop_map(Number::from), 1 => float.prop_map(Number::from), 2 => ratio, 1 => complex]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_fast_paths_agree_with_the_tower(x in number(), y in number()) {
        let mut machine = machine();
        let (a, b) = (machine.number_value(&x).unwrap(), machine.number_value(&y).unwrap());
        let mut operations: Vec<Arithmetic> = [Add, Sub, Mul, Div, Quotient, Remainder, Modulo].into();
        operations.extend((x.power_bits(&y) < 9999).then_some(Pow));
        for operation in operations {
            match (machine.arithmetic(operation, a, b), machine.tower_arithmetic(operation, a, b)) {
                (Ok(fast), Ok(slow)) => prop_assert!(
                    machine.memory.eqv(fast, slow),
                    "{operation:?}: {:?} and {:?}", machine.number(fast), machine.number(slow)
                ),
                (fast, slow) => prop_assert!(fast.is_err() && slow.is_err(), "{operation:?}: {fast:?} and {slow:?}"),
            }
        }
        let (Number::Real(x), Number::Real(y)) = (x, y) else { return Ok(()) };
        let order = x.compare(&y);
        for comparison in [Comparison::Eq, Comparison::Lt, Comparison::Ge] {
            let expected = order.is_some_and(|order| comparison.accepts(order));
            prop_assert_eq!(machine.compare(comparison, a, b).unwrap(), expected);
        }
    }

    #[test]
    fn an_integer_comes_back_from_the_heap(integer in integer()) {
        let mut machine = machine();
        let value = machine.memory.big_integer(&integer).unwrap();
        prop_assert_eq!(value.as_i32(), i32::try_from(&integer).ok());
        prop_assert_eq!(machine.number(value), Some(integer.into()));
    }
}

#[test]
fn a_power_past_the_memory_limit_is_refused_before_it_is_made() {
    let mut machine = machine();
    let mut power = |base: i128, exponent: i128| {
        let (base, exponent) = (machine.memory.integer(base)?, machine.memory.integer(exponent)?);
        machine.arithmetic(Pow, base, exponent)
    };
    assert!(power(7, 10_000).is_ok());
    assert!(power(7, 1_000_000).unwrap_err().is_full());
    assert!(power(7, i128::MAX).unwrap_err().is_full());
    assert_eq!(power(-1, i128::MAX).unwrap().as_i32(), Some(-1));
    assert_eq!(power(0, i128::MAX).unwrap().as_i32(), Some(0));
}
