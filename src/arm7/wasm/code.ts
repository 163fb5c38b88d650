/** The part of WebAssembly's binary format that the translator uses: instructions. */

export enum Type {
  I32 = 0x7f,
  I64 = 0x7e,
  None = 0x40,
}

/** Opcodes. Those without a type in their name are for 32-bit integers. */
export enum W {
  Block = 0x02,
  Loop = 0x03,
  If = 0x04,
  Else = 0x05,
  End = 0x0b,
  Br = 0x0c,
  BrIf = 0x0d,
  BrTable = 0x0e,
  Return = 0x0f,
  Call = 0x10,
  CallIndirect = 0x11,
  ReturnCall = 0x12,
  ReturnCallIndirect = 0x13,
  Select = 0x1b,
  LocalGet = 0x20,
  LocalSet = 0x21,
  LocalTee = 0x22,
  Load = 0x28,
  Load64 = 0x29,
  LoadF64 = 0x2b,
  Load8S = 0x2c,
  Load8U = 0x2d,
  Load16S = 0x2e,
  Load16U = 0x2f,
  Store = 0x36,
  Store64 = 0x37,
  StoreF64 = 0x39,
  Store8 = 0x3a,
  Store16 = 0x3b,
  Const = 0x41,
  Const64 = 0x42,
  Eqz = 0x45,
  Eq = 0x46,
  Ne = 0x47,
  LtS = 0x48,
  LtU = 0x49,
  GtS = 0x4a,
  GtU = 0x4b,
  LeS = 0x4c,
  LeU = 0x4d,
  GeS = 0x4e,
  GeU = 0x4f,
  LtS64 = 0x53,
  Clz = 0x67,
  Add = 0x6a,
  Sub = 0x6b,
  Mul = 0x6c,
  DivU = 0x6e,
  And = 0x71,
  Or = 0x72,
  Xor = 0x73,
  Shl = 0x74,
  ShrS = 0x75,
  ShrU = 0x76,
  Rotr = 0x78,
  Add64 = 0x7c,
  Sub64 = 0x7d,
  Mul64 = 0x7e,
  Or64 = 0x84,
  Shl64 = 0x86,
  ShrS64 = 0x87,
  AddF64 = 0xa0,
  Wrap = 0xa7,
  ExtendS = 0xac,
  ExtendU = 0xad,
  ConvertToF64 = 0xb7,
}

/** Names an enclosing block or loop by its depth from the outside. */
export type Label = number;

/** A growing run of bytes, written by a chain of calls in the order of the stack machine. */
export class Code {
  private buffer = new Uint8Array(256);
  private length = 0;
  private depth = 0;
  private readonly numbers = new Array<number>(32);
  /** How many locals past the fixed ones it uses. */
  locals = 0;
  /** Where each `ifRare` is. */
  readonly rare: number[] = [];

  /** Locals from `fixed` on are numbered as they are used, as V8's quick compiler pays for each at every branch. */
  constructor(private readonly fixed = 0x80) {}

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  op(byte: number): this {
    if (this.length === this.buffer.length) this.grow(1);
    this.buffer[this.length++] = byte;
    return this;
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.op((rest & 0x7f) | 0x80);
    return this.op(rest);
  }

  /** The bytes, after their number. */
  sized(bytes: Uint8Array): this {
    this.unsigned(bytes.length);
    if (this.length + bytes.length > this.buffer.length) this.grow(bytes.length);
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  i32(value: number): this {
    this.op(W.Const);
    let rest = value | 0;
    for (; rest < -0x40 || rest > 0x3f; rest >>= 7) this.op((rest & 0x7f) | 0x80);
    return this.op(rest & 0x7f);
  }

  /** `value` is a whole number that a double holds exactly. */
  i64(value: number): this {
    this.op(W.Const64);
    let rest = value;
    for (; rest < -0x40 || rest > 0x3f; rest = Math.floor(rest / 0x80)) this.op((rest & 0x7f) | 0x80);
    return this.op(rest & 0x7f);
  }

  /** A binary operation whose second operand is a constant. */
  by(op: W, constant: number): this {
    return this.i32(constant).op(op);
  }

  get(local: number): this {
    return this.op(W.LocalGet).op(this.numberOf(local));
  }

  set(local: number): this {
    return this.op(W.LocalSet).op(this.numberOf(local));
  }

  tee(local: number): this {
    return this.op(W.LocalTee).op(this.numberOf(local));
  }

  /** A load or store, at `offset` from the address on the stack. */
  memory(op: W, offset: number): this {
    return this.op(op).op(0).unsigned(offset);
  }

  loadAt(address: number, op = W.Load): this {
    return this.i32(0).memory(op, address);
  }

  storeLocal(address: number, local: number, op = W.Store): this {
    return this.i32(0).get(local).memory(op, address);
  }

  storeConstant(address: number, value: number, op = W.Store): this {
    return this.i32(0).i32(value).memory(op, address);
  }

  call(index: number): this {
    return this.op(W.Call).unsigned(index);
  }

  tailCall(index: number): this {
    return this.op(W.ReturnCall).unsigned(index);
  }

  open(op: W.Block | W.Loop | W.If, result = Type.None): Label {
    this.op(op).op(result);
    return this.depth++;
  }

  if(result = Type.None): this {
    this.open(W.If, result);
    return this;
  }

  /** An `if` whose body hardly ever runs. */
  ifRare(): this {
    this.rare.push(this.length);
    return this.if();
  }

  end(): this {
    this.depth--;
    return this.op(W.End);
  }

  br(label: Label, op: W.Br | W.BrIf = W.Br): this {
    return this.op(op).unsigned(this.depth - 1 - label);
  }

  brTable(labels: readonly Label[], otherwise: Label): this {
    this.op(W.BrTable).unsigned(labels.length);
    for (const label of [...labels, otherwise]) this.unsigned(this.depth - 1 - label);
    return this;
  }

  private numberOf(local: number): number {
    if (local < this.fixed) return local;
    this.numbers[local - this.fixed] ??= this.fixed + this.locals++;
    return this.numbers[local - this.fixed];
  }

  private grow(more: number): void {
    const larger = new Uint8Array(4 * this.buffer.length + more);
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
