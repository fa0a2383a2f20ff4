//! The parsers of nest.y under each engine, as functions that JavaScript can call.

const TOO_DEEP: i32 = -1;

macro_rules! export {
    ($($engine:ident)*) => {$(
        #[allow(dead_code)]
        mod $engine {
            include!(concat!(env!("PARSERS"), "/", stringify!($engine), ".rs"));
        }

        /// Parses `1 + 2` after so many opening and before so many closing parentheses, both as a
        /// text and from a reader. Returns the value, `TOO_DEEP`, or minus the column of the error.
        #[unsafe(no_mangle)]
        pub extern "C" fn $engine(opening: usize, closing: usize) -> i32 {
            let text = format!("{}1 + 2{}", "(".repeat(opening), ")".repeat(closing));
            let results = [
                $engine::parse(&text),
                $engine::parse_reader(text.as_bytes()),
                match $engine::parse_recovering(&text) {
                    (value, errors) if errors.is_empty() => Ok(value.unwrap()),
                    (_, errors) => Err(errors[0].clone()),
                },
            ];
            let [first, others @ ..] = results.map(|result| match result {
                Ok(value) => value,
                Err(error) if error.kind() == $engine::ParseErrorKind::TooDeep => TOO_DEEP,
                Err(error) => -(error.column().unwrap() as i32),
            });
            assert_eq!(others, [first; 2]);
            first
        }
    )*};
}

export!(lalr repair glr ll1);
