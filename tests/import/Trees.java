import java.nio.file.Files;
import java.nio.file.Path;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.Grammar;

/** Prints the tree that ANTLR's interpreter gives each line of inputs.txt, in each of some folders. */
public class Trees {
    /** Each argument is the path of a parser's grammar, which starts at its first rule. */
    public static void main(String[] paths) throws Exception {
        for (String path : paths) {
            Path folder = Path.of(path).getParent();
            Tool tool = new Tool(new String[] {"-lib", folder.toString(), "-encoding", "UTF-8"});
            Grammar lexer = tool.loadGrammar(path.replace("Parser.g4", "Lexer.g4"));
            Grammar parser = lexer;
            if (path.endsWith("Parser.g4")) {
                // This is the file that `tokenVocab` reads.
                String tokens = "";
                for (var names : java.util.List.of(lexer.tokenNameToTypeMap, lexer.stringLiteralToTypeMap)) {
                    for (var entry : names.entrySet()) {
                        tokens += entry.getValue() > 0 ? entry + "\n" : "";
                    }
                }
                Files.writeString(folder.resolve(lexer.name + ".tokens"), tokens);
                parser = tool.loadGrammar(path);
            }
            String trees = "";
            for (String line : Files.readAllLines(folder.resolve("inputs.txt"))) {
                trees += parse(lexer, parser, line) + "\n";
            }
            Files.writeString(folder.resolve("trees.txt"), trees);
        }
    }

    static String parse(Grammar lexerGrammar, Grammar parserGrammar, String text) {
        boolean[] failed = {false};
        var listener = new BaseErrorListener() {
            @Override
            public void syntaxError(
                    Recognizer<?, ?> by, Object at, int line, int column, String message, RecognitionException e) {
                failed[0] = true;
            }
        };
        var lexer = lexerGrammar.createLexerInterpreter(CharStreams.fromString(text));
        var tokens = new CommonTokenStream(lexer);
        var parser = parserGrammar.createParserInterpreter(tokens);
        for (Recognizer<?, ?> recognizer : new Recognizer<?, ?>[] {lexer, parser}) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(listener);
        }
        ParseTree tree = parser.parse(0);
        return failed[0] || tokens.LA(1) != Token.EOF ? "error" : show(tree, parser).trim();
    }

    static String show(ParseTree tree, Parser parser) {
        if (tree instanceof TerminalNode leaf) {
            return leaf.getSymbol().getType() == Token.EOF ? "" : " " + leaf.getText();
        }
        String text = " (" + parser.getRuleNames()[((RuleContext) tree).getRuleIndex()];
        for (int index = 0; index < tree.getChildCount(); index++) {
            text += show(tree.getChild(index), parser);
        }
        return text + ")";
    }
}
