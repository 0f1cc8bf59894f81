//! Every instruction, declared once: opcode, name, mnemonic, operands and effect.
//!
//! Lookup, encoding, decoding, printing and the manual's table all come from here.
//! Opcodes are written to files, so a number never changes.

/// What may stand in one operand position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Where the result goes: a register, a slot, a global or `@`.
    Dest,
    /// A register, a slot, a global, `@` or a constant.
    Source,
    /// Any number of sources. The `S.` form says how many.
    Sources,
    /// An instruction of this program.
    Label,
    /// A type's name.
    Type,
    /// A constant.
    Constant,
    /// A register.
    Register,
    /// A global.
    Global,
    /// A plain number. Assembly may leave out a last one that is 0.
    Count,
}

/// One operand position of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// What the instruction's effect calls it.
    pub name: &'static str,
    /// What may stand there.
    pub role: Role,
}

/// An operand's name gives its role.
#[rustfmt::skip]
macro_rules! role {
    (dest) => { Role::Dest };
    (values) => { Role::Sources };
    (label) => { Role::Label };
    (type) => { Role::Type };
    (constant) => { Role::Constant };
    (register) => { Role::Register };
    (global) => { Role::Global };
    (n) => { Role::Count };
    (drop) => { Role::Count };
    ($source:tt) => { Role::Source };
}

macro_rules! instructions {
    ($(#[doc = $effect:literal] $code:literal $name:ident $mnemonic:literal ($($field:tt),*);)*) => {
        /// What an instruction does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = $effect] $name = $code,)*
        }

        impl Opcode {
            /// Every opcode, in the order of their numbers.
            pub const ALL: &[Opcode] = &[$(Opcode::$name),*];

            /// The opcode with this number.
            pub fn from_code(code: u8) -> Option<Opcode> {
                match code {
                    $($code => Some(Opcode::$name),)*
                    _ => None,
                }
            }

            /// Its name in assembly, without `S.` or `R.`.
            pub fn mnemonic(self) -> &'static str {
                match self {
                    $(Opcode::$name => $mnemonic,)*
                }
            }

            /// Its operands, in the order that the `R.` form writes them.
            pub fn fields(self) -> &'static [Field] {
                match self {
                    $(Opcode::$name => &[$(Field { name: stringify!($field), role: role!($field) }),*],)*
                }
            }

            /// What it does, in one line.
            pub fn effect(self) -> &'static str {
                match self {
                    $(Opcode::$name => $effect,)*
                }
                .trim_start()
            }
        }
    };
}

impl Opcode {
    /// Whether it has an `S.` and an `R.` form.
    pub fn has_forms(self) -> bool {
        self.fields().iter().any(|field| matches!(field.role, Role::Dest | Role::Source | Role::Sources))
    }

    /// The field of each of `count` operands, if the instruction can have that many.
    pub(crate) fn fields_of(self, count: usize) -> Option<impl Iterator<Item = Field>> {
        let fields = self.fields();
        let repeats = match fields.iter().any(|field| field.role == Role::Sources) {
            true => (count + 1).checked_sub(fields.len())?,
            false => (count == fields.len()).then_some(0)?,
        };
        Some(fields.iter().flat_map(move |&field| {
            core::iter::repeat_n(field, if field.role == Role::Sources { repeats } else { 1 })
        }))
    }
}

instructions! {
    /// Does nothing.
    0x00 Nop "NOP" ();
    /// Pushes the register's value.
    0x01 PushR "PUSHR" (register);
    /// Pushes the constant.
    0x02 PushC "PUSHC" (constant);
    /// Pops a value into the register.
    0x03 PopR "POPR" (register);
    /// Pops a value and discards it.
    0x04 Pop "POP" ();
    /// Jumps to the label.
    0x05 Jump "JUMP" (label);
    /// Ends the run; the result is the top of the stack.
    0x06 Exit "EXIT" ();
    /// Pops n values and discards them.
    0x07 Drop "DROP" (n);
    /// Ends the run with the result a; here Void is a bad result.
    0x08 Result "RESULT" (a);
    /// Faults with the error value a.
    0x09 Panic "PANIC" (a);

    /// dest = a + b, both I32 (wrapping) or both F32; a pointer plus an I32 is a pointer.
    0x10 Add "ADD" (dest, a, b);
    /// dest = a - b, both I32 (wrapping) or both F32; a pointer minus an I32 is a pointer.
    0x11 Sub "SUB" (dest, a, b);
    /// dest = a * b, both I32 (wrapping) or both F32.
    0x12 Mul "MUL" (dest, a, b);
    /// dest = a / b, both I32 (truncating; a zero b faults) or both F32.
    0x13 Div "DIV" (dest, a, b);
    /// dest = the remainder of `DIV`, with the sign of a.
    0x14 Mod "MOD" (dest, a, b);
    /// dest = a and b, both Bool or both I32 (bit by bit).
    0x15 And "AND" (dest, a, b);
    /// dest = a or b, both Bool or both I32 (bit by bit).
    0x16 Or "OR" (dest, a, b);
    /// dest = a or b but not both, both Bool or both I32 (bit by bit).
    0x17 Xor "XOR" (dest, a, b);
    /// dest = -a, an I32 (wrapping) or an F32.
    0x18 Neg "NEG" (dest, a);
    /// dest = not a, a Bool or an I32 (bit by bit).
    0x19 Not "NOT" (dest, a);
    /// dest = whether a equals b: floats by IEEE, the rest as `eqv?`; different types are unequal.
    0x1a Eq "EQ" (dest, a, b);
    /// dest = the opposite of `EQ`.
    0x1b Ne "NE" (dest, a, b);
    /// dest = whether a and b have the same type.
    0x1c Teq "TEQ" (dest, a, b);
    /// dest = whether a and b have different types.
    0x1d Tne "TNE" (dest, a, b);
    /// dest = a < b, both I32, both F32 or both Char.
    0x1e Lt "LT" (dest, a, b);
    /// dest = a <= b, both I32, both F32 or both Char.
    0x1f Le "LE" (dest, a, b);
    /// dest = a > b, both I32, both F32 or both Char.
    0x20 Gt "GT" (dest, a, b);
    /// dest = a >= b, both I32, both F32 or both Char.
    0x21 Ge "GE" (dest, a, b);
    /// dest = a, converted to the type.
    0x22 Cvt "CVT" (type, dest, a);
    /// dest = a.
    0x23 Move "MOVE" (dest, a);
    /// dest = the stack slot at the address, an SPtr.
    0x24 LoadFrom "LOADFROM" (dest, address);
    /// Writes a to the stack slot at the address, an SPtr.
    0x25 StoreTo "STORETO" (a, address);
    /// Prints a, with no newline.
    0x26 Print "PRINT" (a);
    /// dest = one line of input, read as the type.
    0x27 Read "READ" (type, dest);

    /// Jumps to the target, an IPtr.
    0x30 DJump "DJUMP" (target);
    /// Jumps if a equals the constant, as `EQ` tests it.
    0x31 BranchOn "BRANCHON" (constant, a, label);
    /// Jumps if the condition, a Bool, is true.
    0x32 Branch "BRANCH" (condition, label);
    /// Jumps to the target, an IPtr, if the condition, a Bool, is true.
    0x33 DBranch "DBRANCH" (condition, target);
    /// Jumps if `EQ` gives true.
    0x34 BranchEq "BRANCH.EQ" (a, b, label);
    /// Jumps if `NE` gives true.
    0x35 BranchNe "BRANCH.NE" (a, b, label);
    /// Jumps if `LT` gives true.
    0x36 BranchLt "BRANCH.LT" (a, b, label);
    /// Jumps if `LE` gives true.
    0x37 BranchLe "BRANCH.LE" (a, b, label);
    /// Jumps if `GT` gives true.
    0x38 BranchGt "BRANCH.GT" (a, b, label);
    /// Jumps if `GE` gives true.
    0x39 BranchGe "BRANCH.GE" (a, b, label);

    /// Pushes a return point and jumps to the label.
    0x40 Call "CALL" (label);
    /// Discards `drop` values, then pops a return point and jumps to it.
    0x41 Ret "RET" (drop);
    /// Opens a frame: pushes `$fp`, sets `$fp` to `$sp`, and pushes Void n times.
    0x42 Enter "ENTER" (n);
    /// Closes a frame: sets `$sp` to `$fp`, and pops `$fp`.
    0x43 Leave "LEAVE" ();
    /// Calls the procedure with the n arguments that are in `$0` and up; its result comes back in `$0`.
    0x44 DCall "DCALL" (procedure, n);
    /// As `DCALL`, but discards `drop` values and pushes no return point.
    0x45 TailCall "TAILCALL" (procedure, n, drop);
    /// As `DCALL`, with the items of the list as the arguments.
    0x46 Apply "APPLY" (procedure, list);
    /// As `TAILCALL`, with the items of the list as the arguments.
    0x47 TailApply "TAILAPPLY" (procedure, list, drop);
    /// Faults unless the call gave exactly n arguments.
    0x48 Args "ARGS" (n);
    /// Faults unless the call gave at least n arguments, and makes a list of the others one more argument.
    0x49 ArgsRest "ARGS.REST" (n);
    /// Jumps unless the call gave exactly n arguments.
    0x4a BranchArgsNe "BRANCH.ARGS.NE" (n, label);
    /// Jumps if the call gave fewer than n arguments.
    0x4b BranchArgsLt "BRANCH.ARGS.LT" (n, label);
    /// dest = the result of the procedure, which is written in Rust, on the values; no other register changes.
    0x4c Trap "TRAP" (dest, procedure, values);
    /// dest = a new procedure that starts at the label and has captured the values.
    0x4d Closure "CLOSURE" (dest, values, label);
    /// dest = the procedure's captured value number n, counted from 0.
    0x4e Captured "CAPTURED" (dest, procedure, n);
    /// Sets the procedure's captured value number n to a.
    0x4f SetCaptured "SETCAPTURED" (procedure, a, n);
    /// dest = the values as one multiple result; a single value stays itself.
    0x50 Values "VALUES" (dest, values);
    /// Spreads the multiple or single result a over `$0` and up, as if they were a call's arguments.
    0x51 Unpack "UNPACK" (a);
    /// dest = a snapshot of `$fp` and of the stack, less its top `drop` values.
    0x52 Snapshot "SNAPSHOT" (dest, drop);
    /// Restores the snapshot, sets `$0` to a, and does `RET`.
    0x53 Resume "RESUME" (snapshot, a);

    /// Binds the global with this name, a string or a symbol, to a.
    0x58 Bind "BIND" (name, a);
    /// Takes the value away from the global with this name.
    0x59 Unbind "UNBIND" (name);
    /// dest = whether the global with this name has a value.
    0x5a Bound "BOUND" (dest, name);
    /// dest = the value of the global with this name.
    0x5b Lookup "LOOKUP" (dest, name);
    /// Binds the global to the constant, unless it has a value already.
    0x5c Default "DEFAULT" (global, constant);
    /// Faults if a is `Unassigned`; the constant names the variable for the message.
    0x5d Check "CHECK" (constant, a);

    /// dest = a + b, on any numbers; exact integers grow.
    0x60 NumAdd "NUM.ADD" (dest, a, b);
    /// dest = a - b, on any numbers.
    0x61 NumSub "NUM.SUB" (dest, a, b);
    /// dest = a * b, on any numbers.
    0x62 NumMul "NUM.MUL" (dest, a, b);
    /// dest = a / b, on any numbers; exact ones give a ratio.
    0x63 NumDiv "NUM.DIV" (dest, a, b);
    /// dest = a / b truncated toward zero, on any integers.
    0x64 NumQuotient "NUM.QUOTIENT" (dest, a, b);
    /// dest = the remainder of a / b with the sign of a, on any integers.
    0x65 NumRemainder "NUM.REMAINDER" (dest, a, b);
    /// dest = the remainder of a / b with the sign of b, on any integers.
    0x66 NumModulo "NUM.MODULO" (dest, a, b);
    /// dest = a to the power b, on any numbers.
    0x67 NumPow "NUM.POW" (dest, a, b);
    /// dest = the exact number that equals a.
    0x68 NumExact "NUM.EXACT" (dest, a);
    /// dest = the inexact number nearest to a.
    0x69 NumInexact "NUM.INEXACT" (dest, a);
    /// dest = whether the numbers a and b are equal, whatever their types.
    0x6a NumEq "NUM.EQ" (dest, a, b);
    /// dest = a < b, on any real numbers.
    0x6b NumLt "NUM.LT" (dest, a, b);
    /// dest = a <= b, on any real numbers.
    0x6c NumLe "NUM.LE" (dest, a, b);
    /// dest = a > b, on any real numbers.
    0x6d NumGt "NUM.GT" (dest, a, b);
    /// dest = a >= b, on any real numbers.
    0x6e NumGe "NUM.GE" (dest, a, b);

    /// Jumps if `NUM.EQ` gives true.
    0x70 BranchNumEq "BRANCH.NUM.EQ" (a, b, label);
    /// Jumps if `NUM.LT` gives true.
    0x71 BranchNumLt "BRANCH.NUM.LT" (a, b, label);
    /// Jumps if `NUM.LE` gives true.
    0x72 BranchNumLe "BRANCH.NUM.LE" (a, b, label);
    /// Jumps if `NUM.GT` gives true.
    0x73 BranchNumGt "BRANCH.NUM.GT" (a, b, label);
    /// Jumps if `NUM.GE` gives true.
    0x74 BranchNumGe "BRANCH.NUM.GE" (a, b, label);
    /// Jumps if `NUM.EQ` gives false.
    0x75 UnlessNumEq "UNLESS.NUM.EQ" (a, b, label);
    /// Jumps if `NUM.LT` gives false, as it does for a NaN.
    0x76 UnlessNumLt "UNLESS.NUM.LT" (a, b, label);
    /// Jumps if `NUM.LE` gives false.
    0x77 UnlessNumLe "UNLESS.NUM.LE" (a, b, label);
    /// Jumps if `NUM.GT` gives false.
    0x78 UnlessNumGt "UNLESS.NUM.GT" (a, b, label);
    /// Jumps if `NUM.GE` gives false.
    0x79 UnlessNumGe "UNLESS.NUM.GE" (a, b, label);

    /// dest = whether a and b are one object, as `eq?`.
    0x80 Same "SAME" (dest, a, b);
    /// dest = whether a and b are one object or the same number, as `eqv?`.
    0x81 Eqv "EQV" (dest, a, b);
    /// dest = whether a and b have the same contents, as `equal?`.
    0x82 Equal "EQUAL" (dest, a, b);
    /// dest = whether a has the type.
    0x83 Is "IS" (type, dest, a);
    /// dest = whether a is a record of the record type.
    0x84 Instance "INSTANCE" (dest, a, record_type);
    /// Jumps if `SAME` gives true.
    0x85 BranchSame "BRANCH.SAME" (a, b, label);
    /// Jumps if `EQV` gives true.
    0x86 BranchEqv "BRANCH.EQV" (a, b, label);
    /// Jumps if `IS` gives true.
    0x87 BranchIs "BRANCH.IS" (type, a, label);
    /// Jumps if `INSTANCE` gives true.
    0x88 BranchInstance "BRANCH.INSTANCE" (a, record_type, label);
    /// Jumps if `SAME` gives false.
    0x89 UnlessSame "UNLESS.SAME" (a, b, label);
    /// Jumps if `EQV` gives false.
    0x8a UnlessEqv "UNLESS.EQV" (a, b, label);
    /// Jumps if `IS` gives false.
    0x8b UnlessIs "UNLESS.IS" (type, a, label);
    /// Jumps if `INSTANCE` gives false.
    0x8c UnlessInstance "UNLESS.INSTANCE" (a, record_type, label);

    /// dest = a new pair of a and b.
    0x90 Cons "CONS" (dest, a, b);
    /// dest = the pair's first half.
    0x91 Car "CAR" (dest, pair);
    /// dest = the pair's second half.
    0x92 Cdr "CDR" (dest, pair);
    /// Sets the pair's first half to a.
    0x93 SetCar "SETCAR" (pair, a);
    /// Sets the pair's second half to a.
    0x94 SetCdr "SETCDR" (pair, a);
    /// dest = a new list of the values.
    0x95 List "LIST" (dest, values);
    /// dest = a new box that holds a.
    0x96 Box "BOX" (dest, a);
    /// dest = what the box holds.
    0x97 Unbox "UNBOX" (dest, box);
    /// Puts a in the box.
    0x98 SetBox "SETBOX" (box, a);
    /// dest = a new record of the record type, with the values as its fields.
    0x99 Record "RECORD" (dest, record_type, values);
    /// dest = field number n of the record, which must be of the record type.
    0x9a Field "FIELD" (dest, record, record_type, n);
    /// Sets field number n of the record, which must be of the record type, to a.
    0x9b SetField "SETFIELD" (record, record_type, a, n);

    /// dest = a new vector of the values.
    0xa0 Vector "VECTOR" (dest, values);
    /// dest = the vector's item at the index.
    0xa1 VectorRef "VECTOR.REF" (dest, vector, index);
    /// Sets the vector's item at the index to a.
    0xa2 VectorSet "VECTOR.SET" (vector, index, a);
    /// dest = the vector's length.
    0xa3 VectorLength "VECTOR.LENGTH" (dest, vector);
    /// dest = the string's Char at the index.
    0xa4 StringRef "STRING.REF" (dest, string, index);
    /// Sets the string's Char at the index to a.
    0xa5 StringSet "STRING.SET" (string, index, a);
    /// dest = the string's length, in characters.
    0xa6 StringLength "STRING.LENGTH" (dest, string);
    /// dest = the bytevector's byte at the index.
    0xa7 BytesRef "BYTES.REF" (dest, bytevector, index);
    /// Sets the bytevector's byte at the index to a, an I32 from 0 to 255.
    0xa8 BytesSet "BYTES.SET" (bytevector, index, a);
    /// dest = the bytevector's length.
    0xa9 BytesLength "BYTES.LENGTH" (dest, bytevector);

    /// dest = a new Vector, String, Bytevector or (for Pair) list of `length` items, each of them a.
    0xb0 Make "MAKE" (type, dest, length, a);
    /// dest = the item at the index of a sequence: a list, vector, string or bytevector.
    0xb1 Index "INDEX" (dest, sequence, index);
    /// Sets the sequence's item at the index to a.
    0xb2 SetIndex "SETINDEX" (sequence, index, a);
    /// dest = the sequence's length.
    0xb3 Length "LENGTH" (dest, sequence);
    /// dest = a new sequence of the items from start up to, but not including, end.
    0xb4 Slice "SLICE" (dest, sequence, start, end);
    /// dest = a new sequence with a put in before the index.
    0xb5 Insert "INSERT" (dest, sequence, index, a);
    /// dest = a new sequence with a added at the end.
    0xb6 Append "APPEND" (dest, sequence, a);
    /// dest = a new sequence of the items of a and then of b, which are of one kind.
    0xb7 Join "JOIN" (dest, a, b);
    /// dest = a deep copy of a, with the same sharing and cycles.
    0xb8 Copy "COPY" (dest, a);
}
