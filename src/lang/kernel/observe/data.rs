//! Lists and trees made from sampled numbers, in the ways that programs commonly encode them.

use std::collections::BTreeMap;

use crate::lang::kernel::{Shape, Value};
use crate::store::{Int, Name};

/// What a sampled value is made from.
#[derive(Clone, Copy)]
pub(crate) struct Material<'a> {
    pub n: &'a Int,
    pub list: &'a [Int],
    /// The symbols and the names of fields that the programs mention, and some others.
    pub names: &'a [&'a str],
}

/// One of `count` alternatives.
pub(crate) fn index(n: &Int, count: usize) -> usize {
    n.abs().to_usize().unwrap_or(0) % count
}

pub(crate) fn unit() -> Value {
    Shape::Unit.into()
}

pub(crate) fn tuple(components: impl IntoIterator<Item = Value>) -> Value {
    Shape::Tuple(components.into_iter().collect()).into()
}

/// `@tag value`
pub(crate) fn tagged(tag: usize, value: Value) -> Value {
    Shape::Alternative(tag, value).into()
}

/// A list as Iswim has them.
pub(crate) fn tagged_list(elements: Vec<Value>) -> Value {
    let cons = |rest, first| tagged(1, Value::pair(first, rest));
    elements.into_iter().rfold(tagged(0, tuple([])), cons)
}

impl Material<'_> {
    pub fn number(self) -> Value {
        self.n.clone().into()
    }

    pub fn symbol(self) -> Value {
        Value::symbol(self.names[index(self.n, self.names.len())])
    }

    pub fn numbers(self) -> Vec<Value> {
        self.each(|m| m.number())
    }

    /// The number, and some others, none in order.
    pub fn shuffled(self) -> Vec<Value> {
        [self.number()].into_iter().chain([3, 1, 6, 2, 7, 5, 4].map(Value::from)).collect()
    }

    /// Numbers, with a symbol in the place of each negative one.
    pub fn atoms(self) -> Vec<Value> {
        self.each(|m| match m.n.sign().is_lt() {
            true => Material { n: &(m.n + 1), ..m }.symbol(),
            false => m.number(),
        })
    }

    pub fn each(self, element: impl Fn(Material) -> Value) -> Vec<Value> {
        self.list.iter().map(|n| element(Material { n, ..self })).collect()
    }

    /// The numbers in pairs.
    pub fn pairs(self) -> Vec<Value> {
        self.list.chunks_exact(2).map(|pair| tuple(Self { list: pair, ..self }.numbers())).collect()
    }

    /// The numbers in rows, each as long as its first number says, which is left out.
    pub fn rows(mut self, row: fn(Vec<Value>) -> Value) -> Vec<Value> {
        let next = || {
            let (length, rest) = self.list.split_first()?;
            let (list, rest) = rest.split_at(index(length, 4).min(rest.len()));
            self.list = rest;
            Some(row(Self { list, ..self }.numbers()))
        };
        std::iter::from_fn(next).collect()
    }

    pub fn record(self) -> Value {
        let field = |(&name, k): (&&str, i32)| (Name::from(name), (self.n + k).into());
        let fields: BTreeMap<_, _> = self.names.iter().zip(0..64).map(field).collect();
        Shape::Record(fields.into_iter().collect()).into()
    }

    /// A binary tree with the numbers in its leaves. They also choose its shape, and a kind for each
    /// fork, which may be any number.
    pub fn leafy(self, leaf: fn(Value) -> Value, fork: fn(usize, [Value; 2]) -> Value) -> Value {
        match self.list {
            [] => leaf(self.number()),
            [only] => leaf(only.clone().into()),
            [first, .., last] => {
                let (left, right) = self.list.split_at(1 + index(first, self.list.len() - 1));
                let parts = [left, right].map(|list| Self { list, ..self }.leafy(leaf, fork));
                fork(index(last, 60), parts)
            }
        }
    }

    /// The search tree that the numbers make if they are put in one by one. A node is made of its
    /// number and its two subtrees.
    pub fn search_tree(self, empty: &Value, node: fn([Value; 3]) -> Value) -> Value {
        let Some((root, rest)) = self.list.split_first() else { return empty.clone() };
        let (less, more): (Vec<_>, Vec<_>) = rest.iter().cloned().partition(|n| n < root);
        let [left, right] =
            [less, more].map(|list| Material { list: &list, ..self }.search_tree(empty, node));
        node([root.clone().into(), left, right])
    }

    /// Pairs within pairs.
    pub fn pair_tree(self) -> Value {
        self.leafy(|n| n, |_, parts| tuple(parts))
    }

    /// Lists within lists, some of them empty.
    pub fn nested_list(self) -> Value {
        let fork = |kind, [left, right]: [Value; 2]| match (kind % 4, right.elements()) {
            (0 | 1, Some(_)) => Value::pair(left, right),
            (2, _) => Value::list([left, Value::list([right])]),
            (3, None) => Value::list([left, unit(), right]),
            _ => Value::list([left, right]),
        };
        let tree = self.leafy(|n| n, fork);
        if tree.integer().is_some() { Value::list([tree]) } else { tree }
    }
}
