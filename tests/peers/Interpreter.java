import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EmptyStackException;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.BailErrorStrategy;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.CommonTokenStream;
import org.antlr.v4.runtime.LexerInterpreter;
import org.antlr.v4.runtime.LexerNoViableAltException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.LexerATNSimulator;
import org.antlr.v4.tool.Grammar;

/**
 * Takes a file of texts, one a line, and grammars. Prints ANTLR's version, and then for each grammar
 * `refused`, or `built` and a line for each text. That line has the tokens of a lexer grammar as
 * `NAME:text`, or the tree of any other. It is `error` if ANTLR fails or never ends.
 */
public class Interpreter {
    static final int MOST_MATCHES = 1000;

    public static void main(String[] arguments) throws Exception {
        System.out.println(Tool.VERSION);
        var texts = Files.readAllLines(Path.of(arguments[0]));
        for (int index = 1; index < arguments.length; index++) {
            var grammar = load(arguments[index]);
            System.out.println(grammar == null ? "refused" : "built");
            if (grammar == null) continue;
            for (var text : texts) {
                System.out.println(grammar.isLexer() ? tokens(grammar, text) : tree(grammar, text));
            }
        }
    }

    /** Returns null if ANTLR reports an error, or fails itself. */
    static Grammar load(String path) {
        var tool = new Tool();
        try {
            var grammar = tool.loadGrammar(path);
            return tool.getNumErrors() == 0 ? grammar : null;
        } catch (RuntimeException failure) {
            return null;
        }
    }

    static String tree(Grammar grammar, String text) {
        var lexer = grammar.createLexerInterpreter(CharStreams.fromString(text));
        limitAndFailFast(lexer);
        try {
            var parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
            parser.removeErrorListeners();
            parser.setErrorHandler(new BailErrorStrategy());
            return parser.parse(0).toStringTree(parser);
        } catch (IllegalStateException failure) {
            return "error";
        }
    }

    static String tokens(Grammar grammar, String text) {
        var lexer = grammar.createLexerInterpreter(CharStreams.fromString(text));
        limitAndFailFast(lexer);
        var found = new ArrayList<String>();
        try {
            for (Token token; (token = lexer.nextToken()).getType() != Token.EOF; ) {
                if (token.getChannel() != Token.DEFAULT_CHANNEL) continue;
                found.add(lexer.getVocabulary().getSymbolicName(token.getType()) + ":" + token.getText());
            }
        } catch (EmptyStackException | IllegalStateException failure) {
            return "error";
        }
        return String.join(" ", found);
    }

    /** ANTLR would go on after a character that no rule matches, and repeat an empty match for ever. */
    static void limitAndFailFast(LexerInterpreter lexer) {
        var own = lexer.getInterpreter();
        lexer.setInterpreter(new LexerATNSimulator(lexer, own.atn, own.decisionToDFA, null) {
            int matches;

            @Override
            public int match(org.antlr.v4.runtime.CharStream input, int mode) {
                if (++matches > MOST_MATCHES) throw new IllegalStateException();
                try {
                    return super.match(input, mode);
                } catch (LexerNoViableAltException failure) {
                    throw new IllegalStateException(failure);
                }
            }
        });
    }
}
