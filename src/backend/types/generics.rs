//! The generic parameters of generated items: those of `%generics`, `'input`, and any other
//! lifetime that a type names, such as an arena's.
//!
//! Rust infers a lifetime, but not a type that only an action's body names. So the tuple
//! `yy_params` holds a `YyGenerics<A>`, from which every function that takes it learns `A`.

use crate::backend::writer::{Part, Rust, rust};
use crate::frontend::code::Code;
use crate::grammar::{Generic, GenericKind, Interface, Spec};
use crate::support::collect::{CollectVec, PushAll};

/// The parameters that the generated items have.
pub struct Scopes {
    /// Those of the stacks and of `Parser`: all that have bounds or are no lifetimes, and those
    /// of the symbols' types and the error type.
    pub values: Generics,
    /// `'input`, and all that the grammar declares or its types name.
    pub all: Generics,
}

impl Scopes {
    pub fn of(spec: &Spec) -> Self {
        let interface = &spec.interface;
        let mut types = spec.value_types().iter().map(|&ty| spec.types[ty].as_str()).collect_vec();
        types.push_all(interface.error_type.iter().map(|ty| ty.text.as_str()));
        for generic in &interface.generics {
            if generic.kind != GenericKind::Lifetime || !generic.bounds.is_empty() {
                types.push_all(texts(generic));
            }
        }
        let values = Generics::named_in(spec, &types);
        types.push("'input");
        types.push_all(interface.generics.iter().flat_map(texts));
        types.push_all(interface.token_type.iter().map(|ty| ty.text.as_str()));
        types.push_all(spec.params.iter().map(|param| param.ty.as_str()));
        Self { values, all: Generics::named_in(spec, &types) }
    }
}

/// A list of parameters. As a [`Part`] it declares them: `<'a, A: Make>`, or nothing.
#[derive(Clone, Default)]
pub struct Generics {
    list: Vec<Generic>,
}

impl Generics {
    /// Those of `%generics`, with the lifetimes in their bounds.
    pub fn declared(spec: &Spec) -> Self {
        Self::named_in(spec, &spec.interface.generics.iter().flat_map(texts).collect_vec())
    }

    /// Those that `types` name, and those that the traits which bound them name in turn.
    pub fn named_in(spec: &Spec, types: &[&str]) -> Self {
        let (interface, declared) = (&spec.interface, &spec.interface.generics);
        let mut names = types.iter().flat_map(|ty| interface.names_in(ty)).collect_vec();
        let mut is_named = vec![false; declared.len()];
        while let Some(index) = (0..declared.len())
            .find(|&index| !is_named[index] && names.contains(&&*declared[index].name.text))
        {
            is_named[index] = true;
            let traits = declared[index].bounds.iter().filter(|it| !it.text.starts_with('\''));
            names.push_all(traits.flat_map(|bound| interface.names_in(&bound.text)));
        }
        Self::of_names(interface, names)
    }

    /// Just those that `ty` names, without the bounds that name others.
    pub fn only_in(spec: &Spec, ty: &str) -> Self {
        Self::of_names(&spec.interface, spec.interface.names_in(ty))
    }

    fn of_names(interface: &Interface, mut names: Vec<&str>) -> Self {
        interface.put_in_order(&mut names);
        let is_in_scope =
            |bound: &Code| interface.names_in(&bound.text).iter().all(|name| names.contains(name));
        let generic = |&name: &&str| {
            let Some(index) = interface.place_of(name) else {
                let (kind, name) = (GenericKind::Lifetime, Code::generated(name));
                return Generic { kind, name, bounds: Vec::new() };
            };
            let mut generic = interface.generics[index].clone();
            generic.bounds.retain(is_in_scope);
            generic
        };
        Self { list: names.iter().map(generic).collect_vec() }
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether any is a type or a constant.
    pub fn has_types(&self) -> bool {
        !self.types().is_empty()
    }

    fn those(&self, keep: impl Fn(&Generic) -> bool) -> Self {
        Self { list: self.list.iter().filter(|it| keep(it)).cloned().collect_vec() }
    }

    /// Those that are no lifetimes.
    pub fn types(&self) -> Self {
        self.those(|generic| generic.kind != GenericKind::Lifetime)
    }

    pub fn without(&self, others: &Self) -> Self {
        self.those(|generic| others.list.iter().all(|it| it.name.text != generic.name.text))
    }

    pub fn without_bounds(mut self) -> Self {
        for generic in self.list.iter_mut().filter(|it| it.kind != GenericKind::Constant) {
            generic.bounds.clear();
        }
        self
    }

    /// For a method of an `impl<'input>`: its own parameters, and the `where` clause for `'input`.
    pub fn beside_input(&self) -> (Self, Option<Rust>) {
        let input = self.list.iter().find(|it| it.name.text == "'input" && !it.bounds.is_empty());
        let clause = input.map(|input| rust!(" where «input»", input = declaration(input)));
        (self.those(|generic| generic.name.text != "'input"), clause)
    }

    /// `<'a, A>` or nothing, to follow the name of a type.
    pub fn arguments(&self) -> String {
        match self.leading_arguments().strip_suffix(", ") {
            Some(names) => format!("<{names}>"),
            None => String::new(),
        }
    }

    /// `'a, A, `: the front of a longer list.
    pub fn leading_arguments(&self) -> String {
        self.list.iter().map(|generic| format!("{}, ", generic.name.text)).collect()
    }

    /// `::<A>` or nothing, to follow the name of a function.
    pub fn turbofish(&self) -> String {
        if self.has_types() { format!("::{}", self.types().arguments()) } else { String::new() }
    }

    /// `'a, A: Make, `: the front of a longer declaration. What the user wrote has lines of its
    /// own, since a line has one label.
    pub fn leading(&self) -> Rust {
        let mut code = Rust::new();
        if self.list.iter().all(|it| it.bounds.is_empty()) {
            code.add(self.leading_arguments());
            return code;
        }
        for generic in &self.list {
            code.add("\n    ");
            code.add(declaration(generic));
            code.add(",");
        }
        code.add("\n");
        code
    }

    /// A type of no size that uses every parameter, and asks nothing of them.
    pub fn phantom(&self) -> String {
        let uses = self.list.iter().map(|Generic { kind, name, .. }| match kind {
            GenericKind::Lifetime => format!("&{} (),", name.text),
            GenericKind::Type => format!("fn() -> *const {},", name.text),
            GenericKind::Constant => String::new(),
        });
        format!("::core::marker::PhantomData<({})>", String::from_iter(uses))
    }

    /// Declares `name`, a type that only holds functions, or tells them the type parameters. Its
    /// arguments are those of [`Self::types`].
    pub fn marker(&self, name: &str) -> Rust {
        let mut types = self.types().without_bounds();
        if types.is_empty() {
            return rust!("enum «name» {}", name);
        }
        for generic in types.list.iter_mut().filter(|it| it.kind == GenericKind::Type) {
            generic.bounds.push(Code::generated("?Sized"));
        }
        let list = Rust::list(types.list.iter().map(declaration));
        rust!("struct «name»<«list»>(«phantom»);", name, list, phantom = types.phantom())
    }
}

impl Part for Generics {
    fn add_to(&self, code: &mut Rust) {
        if self.list.iter().all(|it| it.bounds.is_empty()) {
            return code.add(self.arguments());
        }
        code.add("<");
        code.add(self.leading());
        code.add(">");
    }
}

fn declaration(Generic { kind, name, bounds }: &Generic) -> Rust {
    let mut code = Rust::new();
    code.add((*kind == GenericKind::Constant).then_some("const "));
    code.add(&name.text);
    for (index, bound) in bounds.iter().enumerate() {
        code.add(if index == 0 { ": " } else { " + " });
        code.add(Rust::stand_in(&bound.text, bound.span));
    }
    code
}

/// Its name and its bounds.
fn texts(generic: &Generic) -> impl Iterator<Item = &str> {
    [&generic.name].into_iter().chain(&generic.bounds).map(|code| code.text.as_str())
}
