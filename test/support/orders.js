/** Every order in which the items could arrive. */
export const orders = (items) =>
  items.length <= 1
    ? [items]
    : items.flatMap((item, index) =>
        orders(items.toSpliced(index, 1)).map((rest) => [item, ...rest]),
      )
