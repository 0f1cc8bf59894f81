use alloc::string::{String, ToString};

use dashu_int::IBig;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::parse::TooBig;
use super::{Number, Ratio, Real, float, gcd};

fn reprint(text: &str) -> Option<String> {
    Number::parse(text, 10).unwrap().map(|number| number.to_string())
}

#[test]
fn every_kind_of_syntax_is_read() {
    let cases = "+5 5  -0 0  #x-Ff -255  #e#b101 5  #B#I101 5.0  6/4 3/2  -4/2 -2  #i1/4 0.25  .5 0.5  5. 5.0
        -.0 -0.0  1E2 100.0  1s2 100.0  1d-2 0.01  1e21 1.0e+21  1e20 100000000000000000000.0  15e-8 1.5e-7
        #e1.25 5/4  #e-1e3 -1000  #e1e-2 1/100  12#.# 120.0  #e1# 10  1#/4 2.5  #x1.8 1.5  #x1e2 482
        1e999999999999999999999 +inf.0  1e-999 0.0  -INF.0 -inf.0  -nan.0 +nan.0  #i1/0 +inf.0
        +i +i  -I -i  1+0i 1  1-2i 1-2i  1/2+.5i 0.5+0.5i  1e+2-1e-2i 100.0-0.01i  +inf.0i 0.0+inf.0i
        #x1e+ei 30+14i  #e1.5+2.0i 3/2+2i  2@0 2  1@0. 1.0+0.0i  #i+i 0.0+1.0i";
    let mut words = cases.split_whitespace();
    while let (Some(text), Some(printed)) = (words.next(), words.next()) {
        assert_eq!(reprint(text).as_deref(), Some(printed), "{text}");
    }
}

#[test]
fn other_text_is_no_number() {
    let texts =
        "+ - . ... +. i 1i 1+ -1+ 1+2 1/ /2 1/0 1/-2 1/2/3 1.5/2 1e e1 1e+ 1e1.5 1.2.3 1_000 1#1 .# 1#.5
        inf.0 +inf +inf.00 #e+inf.0 #e+nan.0 #b2 #x#x1 #e#i1 # #e #é 1é 1@ @1 1@2@3 1+2ii ++1 +-i ٣";
    for text in texts.split_whitespace().chain([""]) {
        assert_eq!(reprint(text), None, "{text}");
    }
}

#[test]
fn the_exponent_of_an_exact_number_is_limited() {
    assert_eq!(Number::parse("#e1e10000", 10), Ok(Some(IBig::from(10).pow(10_000).into())));
    for text in ["#e1e10001", "#e1e-10001", "#e1e999999999", "#e1+1e99999999999999999999i"] {
        assert_eq!(Number::parse(text, 10), Err(TooBig), "{text}");
    }
}

#[test]
fn a_tie_rounds_to_even_at_both_ends_of_the_range() {
    let two_to = |exponent: usize| IBig::ONE << exponent;
    assert_eq!(float::nearest(&IBig::ONE, &two_to(1075)), 0.0);
    assert_eq!(float::nearest(&IBig::from(3), &two_to(1076)), 5e-324);
    assert_eq!(float::nearest(&IBig::from(3), &two_to(1075)), 1e-323);
    assert_eq!(float::nearest(&(two_to(1024) - two_to(970)), &IBig::ONE), f64::INFINITY);
    assert_eq!(float::nearest(&(two_to(1024) - two_to(970) - 1), &IBig::ONE), f64::MAX);
}

fn finite_float() -> impl Strategy<Value = f64> {
    prop_oneof![any::<u64>().prop_map(f64::from_bits), 0.0..1e6, (0..1_u64 << 53).prop_map(f64::from_bits)]
        .prop_filter("finite", |float| float.is_finite())
}

fn ratio() -> impl Strategy<Value = Ratio> {
    (-60..60, 1..60).prop_map(|(top, bottom): (i32, i32)| Ratio::new(top.into(), bottom.into()))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_float_reads_back_the_same(float in finite_float(), radix in prop_oneof![Just(10_u32), 2..=36_u32]) {
        let number = Number::from(float);
        prop_assert_eq!(Number::parse(&number.to_text(radix), radix), Ok(Some(number)));
    }

    #[test]
    fn an_exact_complex_number_reads_back_the_same(x in ratio(), y in ratio(), radix in 2..=36_u32) {
        let number = Number::rectangular(x.into(), y.into());
        prop_assert_eq!(Number::parse(&number.to_text(radix), radix), Ok(Some(number)));
    }

    #[test]
    fn exact_division_and_roots_round_as_the_hardware_does(a in finite_float(), b in finite_float()) {
        let exact = |float: f64| Real::from(float::exact(float).unwrap());
        prop_assert_eq!(exact(a).to_f64(), a);
        prop_assert_eq!(exact(a.abs()).sqrt().to_f64(), libm::sqrt(a.abs()));
        prop_assume!(b != 0.0);
        prop_assert_eq!(exact(a).divide(exact(b)).unwrap().to_f64(), a / b);
    }

    #[test]
    fn sums_and_products_are_in_lowest_terms(a in ratio(), b in ratio()) {
        let denominator = &a.denominator * &b.denominator;
        let sum = &a.numerator * &b.denominator + &b.numerator * &a.denominator;
        prop_assert_eq!(a.clone().add(b.clone()), Ratio::new(sum, denominator.clone()));
        prop_assert_eq!(a.clone().multiply(b.clone()), Ratio::new(a.numerator * b.numerator, denominator));
    }

    #[test]
    fn rationalize_finds_what_a_search_finds(center in ratio(), inverse_tolerance in 1..200_i32) {
        let (center, tolerance) = (Real::from(center), Real::from(Ratio::new(IBig::ONE, inverse_tolerance.into())));
        let found = (1..60).find_map(|bottom: i32| {
            let scaled = |real: Real| real * Real::Integer(bottom.into());
            let least = scaled(center.clone().abs() - tolerance.clone()).round(super::Rounding::Ceiling);
            let top = least.into_integer().unwrap().max(IBig::ZERO);
            let fits = Real::Integer(top.clone()).compare(&scaled(center.clone().abs() + tolerance.clone()))?.is_le();
            (fits && gcd(&top, &bottom.into()).is_one()).then(|| Real::from(Ratio::new(top, bottom.into())))
        });
        prop_assert_eq!(Some(center.rationalize(tolerance).abs()), found);
    }
}
