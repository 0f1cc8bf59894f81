//! The library, as an embedder uses it.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

use halt_vm::{
    Bytes, Datum, Error, ErrorKind, FromValue, Host, HostError, MemoryHost, Options, Progress, Source,
    Symbol, ToValue, Value, Vector, Vm,
};

const MEMORY: u64 = 1 << 20;

fn vm_with(options: Options) -> Vm {
    Vm::new(MemoryHost::default(), options.memory(MEMORY)).unwrap()
}

fn vm() -> Vm {
    vm_with(Options::default())
}

fn eval<T: FromValue>(vm: &mut Vm, text: &str) -> T {
    let value = vm.eval(text).unwrap_or_else(|error| panic!("{error}"));
    vm.get(&value).unwrap()
}

fn kind<T: std::fmt::Debug>(result: Result<T, Error>) -> ErrorKind {
    result.unwrap_err().kind()
}

#[test]
fn every_kind_of_source_runs() {
    let mut vm = vm();
    let (scheme, options) = (Source::scheme("six.scm", "(* 2 3)"), Options::default());
    let datum: Datum = "(* 2 3)".parse().unwrap();
    let program = scheme.to_program(&mut (), &options).unwrap();
    let (image, expression) =
        (program.to_bytes(), scheme.to_expression(&mut (), &options).unwrap().to_bytes());
    for source in [
        scheme,
        Source::datum(&datum),
        Source::assembly("six.s", "R.MUL @ 2 3"),
        Source::program(&program),
        Source::bytes("image", &image),
        Source::bytes("expression", &expression),
    ] {
        let value = vm.run(source).unwrap();
        assert_eq!((vm.get(&value), vm.exit_code(&value)), (Ok(6), Ok(6)), "{source:?}");
    }
}

#[test]
fn definitions_and_macros_last_and_can_be_replaced() {
    let mut vm = vm();
    vm.eval("(define (f) 1) (define (g) (f)) (define-syntax twice (syntax-rules () ((_ e) (+ e e))))")
        .unwrap();
    vm.eval("(define (f) 21)").unwrap();
    assert_eq!(eval::<i32>(&mut vm, "(twice (g))"), 42);
    vm.define("f", 5).unwrap();
    let value = vm.run(Source::assembly("global.s", "R.MOVE @ Global(f)")).unwrap();
    assert_eq!(vm.get(&value), Ok(5));
    assert_eq!(vm.global("gg").unwrap_err().diagnostic().help.as_deref(), Some("did you mean `g`?"));
}

#[test]
fn rust_data_goes_both_ways() {
    fn check<T: ToValue + FromValue + PartialEq + std::fmt::Debug>(data: T, text: &str) {
        let mut vm = vm_with(Options::default().gc_stress(true));
        let value = vm.value(&data).unwrap();
        vm.eval("(make-vector 10)").unwrap();
        assert_eq!(vm.write(&value).unwrap(), text);
        assert_eq!(vm.get(&value), Ok(data));
    }
    check((), "#<unspecified>");
    check((true, 'λ'), "(#t . #\\λ)");
    check(vec![i64::MIN, -1], "(-9223372036854775808 -1)");
    check(u64::MAX, "18446744073709551615");
    check(Vector(vec![Some(0.5), None]), "#(0.5 #f)");
    check((String::from("a\"b"), Symbol("c d".into())), r#"("a\"b" . |c d|)"#);
    check(Bytes(vec![0, 255]), "#u8(0 255)");
}

#[test]
fn a_conversion_that_does_not_fit_says_why() {
    let mut vm = vm();
    let value = vm.eval("'(1 256)").unwrap();
    let error = vm.get::<Vec<u8>>(&value).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Conversion);
    assert_eq!(
        error.to_string(),
        "the conversion needs an exact integer that fits u8, but got 256, an integer"
    );
    let ring = vm.eval("(let ((ring (list 1))) (set-cdr! ring ring) ring)").unwrap();
    assert_eq!(kind(vm.get::<Vec<u8>>(&ring)), ErrorKind::Conversion);
    assert_eq!(vm.get::<Datum>(&ring).unwrap().to_string(), "#0=(1 . #0#)");
    let car = vm.global("car").unwrap();
    assert_eq!(kind(vm.get::<Datum>(&car)), ErrorKind::Conversion);
    assert_eq!(kind("1 2".parse::<Datum>()), ErrorKind::InvalidSource);
}

#[test]
fn a_handle_holds_memory_until_it_is_dropped_on_any_thread() {
    let mut vm = vm();
    let large = "(make-vector 80000 'x)";
    let first = vm.eval(large).unwrap();
    let copy = first.clone();
    drop(first);
    assert_eq!(kind(vm.eval(large)), ErrorKind::MemoryLimit);
    thread::spawn(|| drop(copy)).join().unwrap();
    vm.eval(large).unwrap();
    for _ in 0..100 {
        vm.value(vec![1.5; 10_000]).unwrap();
    }
}

#[test]
fn another_vm_refuses_a_value() {
    let (mut own, mut other) = (vm(), vm());
    let (foreign, list) = (own.eval("list").unwrap(), other.eval("list").unwrap());
    assert_eq!(kind(other.write(&foreign)), ErrorKind::Misuse);
    assert_eq!(kind(other.get::<Value>(&foreign)), ErrorKind::Misuse);
    assert_eq!(kind(other.call(&foreign, &[])), ErrorKind::Misuse);
    assert_eq!(kind(other.call(&list, &[&[&foreign]])), ErrorKind::Misuse);
    other.register("smuggle", 0..=0, move |_| Ok(foreign.clone()));
    assert!(other.eval("(smuggle)").unwrap_err().to_string().contains("another Vm"));
}

#[test]
fn rust_calls_any_procedure() {
    let mut vm = vm();
    let many: Vec<i32> = (1..=20).collect();
    let arguments: Vec<&dyn ToValue> = many.iter().map(|number| number as &dyn ToValue).collect();
    for text in ["+", "(lambda numbers (apply + numbers))"] {
        let procedure = vm.eval(text).unwrap();
        let sum = vm.call(&procedure, &arguments).unwrap();
        assert_eq!(vm.get(&sum), Ok(210));
        assert_eq!(kind(vm.call(&procedure, &[&"text"])), ErrorKind::Fault);
    }
    for name in ["exit", "emergency-exit"] {
        let exit = vm.global(name).unwrap();
        assert_eq!(kind(vm.call(&exit, &[&3])), ErrorKind::Exit(3));
    }
    let number = vm.value(7).unwrap();
    assert_eq!(kind(vm.call(&number, &[])), ErrorKind::Fault);
}

#[test]
fn scheme_and_assembly_call_a_closure() {
    let mut vm = vm();
    vm.register("halve", 1..=1, |call| match call.get::<i32>(0)? {
        even if even % 2 == 0 => Ok(even / 2),
        odd => Err(format!("{odd} is odd").into()),
    });
    assert_eq!(eval::<Vec<i32>>(&mut vm, "(map halve '(2 4))"), [1, 2]);
    let value = vm.run(Source::assembly("trap.s", "R.TRAP @ Lib(halve) 14")).unwrap();
    assert_eq!(vm.get(&value), Ok(7));
    let mut message =
        |call| eval::<String>(&mut vm, &format!("(guard (e (#t (error-object-message e))) {call})"));
    assert_eq!(message("(halve 3)"), "3 is odd");
    assert_eq!(message("(halve)"), "halve takes 1 argument, but got 0");
    assert_eq!(message("(halve 'x)"), "halve needs an exact integer that fits i32, but got x, a symbol");
}

#[test]
fn a_closure_runs_once_even_when_its_result_meets_a_full_heap() {
    let (mut vm, calls) = (vm(), Arc::new(AtomicU32::new(0)));
    let counter = calls.clone();
    vm.register("fetch", 1..=1, move |call| {
        counter.fetch_add(1, Ordering::Relaxed);
        Ok(Bytes(vec![0; call.get(0)?]))
    });
    vm.eval("(do ((i 0 (+ i 1))) ((= i 10)) (let ((bytes (fetch 400000))) (fetch 200000) (bytevector-length bytes)))")
        .unwrap();
    assert_eq!(calls.swap(0, Ordering::Relaxed), 20);
    assert_eq!(kind(vm.eval("(fetch 2000000)")), ErrorKind::MemoryLimit);
    assert_eq!(eval::<Bytes>(&mut vm, "(fetch 1)"), Bytes(vec![0]));
    assert_eq!(calls.load(Ordering::Relaxed), 2);
}

#[test]
fn a_run_goes_on_where_it_paused() {
    let mut vm = vm();
    let source =
        Source::scheme("count", "(do ((i 0 (+ i 1)) (all '() (cons i all))) ((= i 50) (length all)))");
    vm.run(source).unwrap();
    let whole = vm.steps();
    vm.load(source).unwrap();
    let mut pauses = 0;
    let result = loop {
        match vm.resume(7).unwrap() {
            Progress::Finished(result) => break result,
            _ => pauses += 1,
        }
        assert_eq!(vm.steps(), 7 * pauses);
        vm.value(vec![0; 20_000]).unwrap();
    };
    assert_eq!((vm.get(&result), vm.steps()), (Ok(50), whole));
    assert_eq!(kind(vm.resume(1)), ErrorKind::Misuse);
}

#[test]
fn another_thread_interrupts_a_run() {
    let (mut vm, (started, has_started)) = (vm(), mpsc::channel());
    vm.register("started", 0..=0, move |_| Ok(started.send(()).is_ok()));
    let interrupter = vm.interrupter();
    let runner = thread::spawn(move || {
        assert_eq!(kind(vm.eval("(define go #t) (started) (do () ((not go) 9))")), ErrorKind::Interrupted);
        vm
    });
    has_started.recv().unwrap();
    interrupter.interrupt();
    let mut vm = runner.join().unwrap();
    vm.define("go", false).unwrap();
    let result = vm.finish().unwrap();
    assert_eq!(vm.get(&result), Ok(9));
}

#[test]
fn a_vm_is_usable_after_every_kind_of_error() {
    let mut vm = vm_with(Options::default().max_steps(2_000_000).max_output(4));
    vm.eval("(define kept (list 1 2))").unwrap();
    for (text, expected) in [
        ("(if)", ErrorKind::InvalidSource),
        ("(with-exception-handler list (lambda () (car 1)))", ErrorKind::Fault),
        ("(parameterize ((current-output-port (open-output-string))) (exit 4))", ErrorKind::Exit(4)),
        ("(let spin () (spin))", ErrorKind::StepLimit),
        ("(let down () (+ 1 (down)))", ErrorKind::MemoryLimit),
        ("(let grow ((all '())) (grow (cons all all)))", ErrorKind::MemoryLimit),
        ("(display \"12345\")", ErrorKind::OutputLimit),
    ] {
        assert_eq!(kind(vm.eval(text)), expected, "{text}");
        vm.host::<MemoryHost>().unwrap().take_output();
        assert_eq!(eval::<Vec<i32>>(&mut vm, "(display 'fine) (make-vector 50000) kept"), [1, 2]);
        assert_eq!(vm.host::<MemoryHost>().unwrap().take_output(), "fine");
    }
    assert_eq!(kind(vm.run(Source::bytes("short", b"HALT\x01"))), ErrorKind::InvalidFile);
}

#[test]
fn an_error_has_its_place_and_its_calls() {
    let text = "(define (inner x)\n  (+ 1 (car x)))\n(define (outer x)\n  (* 2 (inner x)))\n(+ 1 (outer 57))";
    let error = vm().run(Source::scheme("calls.scm", text)).unwrap_err();
    assert_eq!(error.diagnostic().location.as_ref().unwrap().to_string(), "calls.scm:2:8");
    let frames = &error.backtrace().frames;
    let lines: Vec<u32> = frames.iter().map(|frame| frame.location.as_ref().unwrap().line).collect();
    assert_eq!(lines, [2, 4, 5]);
    assert_eq!([0, 1].map(|index| frames[index].procedure.as_deref()), [Some("inner"), Some("outer")]);
}

#[test]
fn a_vm_runs_over_a_buffer_that_it_is_given() {
    let buffer = |words: usize| vec![u64::MAX; words].leak();
    let mut vm = Vm::with_buffer((), Options::default(), buffer(512)).unwrap();
    assert_eq!(eval::<i32>(&mut vm, "(do ((i 0 (+ i 1)) (last '() (list i))) ((= i 999) (car last)))"), 998);
    assert_eq!(Vm::with_buffer((), Options::default(), buffer(511)).err().unwrap().kind(), ErrorKind::Misuse);
}

#[test]
fn nesting_is_limited_on_both_sides() {
    let nested = |depth| format!("{}0{}", "(- ".repeat(depth), ")".repeat(depth));
    let mut vm = vm_with(Options::default().max_nesting(50));
    assert_eq!(eval::<i32>(&mut vm, &nested(45)), 0);
    assert!(vm.eval(&nested(55)).unwrap_err().to_string().contains("limit"));
}

#[test]
fn code_that_is_done_with_lets_go_of_its_source() {
    let mut vm = vm();
    let error = vm.eval("(car 1)").unwrap_err();
    let text = Arc::downgrade(error.diagnostic().location.as_ref().unwrap().source.as_ref().unwrap());
    drop(error);
    assert!(text.upgrade().is_some());
    let comment = format!(";{}", " ".repeat(100_000));
    (0..20).for_each(|_| drop(vm.eval(&comment).unwrap()));
    assert!(text.upgrade().is_none());
}

#[test]
fn the_sandbox_confines_a_host_that_has_no_real_paths() {
    struct Generous;
    impl Host for Generous {
        fn read_source(&mut self, _: &str) -> Result<String, HostError> {
            Ok("1".into())
        }
    }
    let mut vm = Vm::new(Generous, Options::default().memory(MEMORY).sandbox(true)).unwrap();
    let mut is_allowed = |name, path| vm.run(Source::scheme(name, &format!("(include {path:?})"))).is_ok();
    assert!(is_allowed("work/main.scm", "lib/a.scm") && is_allowed("main.scm", "a.SS"));
    for path in ["../a.scm", "lib/../../a.scm", "/a.scm", "a.txt"] {
        assert!(!is_allowed("work/main.scm", path) && !is_allowed("main.scm", path), "{path}");
    }
    assert!(!is_allowed("<eval>", "a.scm"));
}

#[cfg(windows)]
#[test]
fn the_sandbox_never_asks_the_host_about_a_network_path() {
    struct Offline;
    impl Host for Offline {
        fn real_path(&mut self, path: &str) -> Result<String, HostError> {
            panic!("it was asked about {path}")
        }
    }
    let mut vm = Vm::new(Offline, Options::default().memory(MEMORY).sandbox(true)).unwrap();
    for path in [r"\\server\share\a.scm", "//server/share/a.scm", r"\??\UNC\server\share\a.scm"] {
        for name in ["main.scm", r"work\main.scm", r"\main.scm"] {
            let error = vm.run(Source::scheme(name, &format!("(include {path:?})"))).unwrap_err();
            assert!(error.to_string().contains("sandbox"), "{error}");
        }
    }
}

#[test]
fn a_program_keeps_to_its_imports_and_stays_open_to_later_code() {
    let mut vm = vm();
    let text = "(import (scheme base)) (define (n) 1) (define (twice) (* 2 (n))) 'last";
    vm.load_program(Source::scheme("main.scm", text)).unwrap();
    let result = vm.finish().unwrap();
    assert_eq!(vm.exit_code(&result), Ok(0));
    assert_eq!(eval::<i64>(&mut vm, "(define (n) 21) (twice)"), 42);

    vm.load_program(Source::scheme("main.scm", "(import (scheme base)) (char-upcase #\\a)")).unwrap();
    assert_eq!(vm.finish().unwrap_err().kind(), ErrorKind::Fault);
}
