import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EmptyStackException;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.CharStreams;
import org.antlr.v4.runtime.LexerInterpreter;
import org.antlr.v4.runtime.LexerNoViableAltException;
import org.antlr.v4.runtime.Token;
import org.antlr.v4.runtime.atn.LexerATNSimulator;
import org.antlr.v4.tool.Grammar;

/**
 * Takes a file of texts, one a line, and lexer grammars. For each grammar and text, prints the
 * tokens that a parser would get as `NAME:text`, or `error` if the lexer fails or never ends.
 */
public class Tokens {
    static final int MOST_MATCHES = 1000;

    public static void main(String[] arguments) throws Exception {
        var texts = Files.readAllLines(Path.of(arguments[0]));
        for (int index = 1; index < arguments.length; index++) {
            var tool = new Tool();
            var grammar = tool.loadGrammar(arguments[index]);
            if (tool.getNumErrors() > 0) throw new IllegalArgumentException(arguments[index]);
            for (var text : texts) System.out.println(tokens(grammar, text));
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
