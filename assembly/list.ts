/** References to some structures, as `Structures.list` writes them. */
@unmanaged
export class List<Item> {
  length: i32;

  at(index: i32): Item {
    return load<Item>(changetype<usize>(this) + 4 * index, 4);
  }
}
