import com.fasterxml.jackson.annotation.*;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.*;

/** Prints Jackson's best seconds to write and to read the tree. Arguments: nodes, rounds. */
@JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
public class Tree {
    public String name;
    public Tree parent;
    public List<Tree> children = new ArrayList<>();

    static Tree build(int number, int count, Tree parent) {
        Tree node = new Tree();
        node.name = "node " + number;
        node.parent = parent;
        for (int child = 4 * number + 1; child < Math.min(count, 4 * number + 5); child++) node.children.add(build(child, count, node));
        return node;
    }

    public static void main(String[] arguments) throws Exception {
        final int WARM_UP = 20;
        Tree root = build(0, Integer.parseInt(arguments[0]), null);
        ObjectMapper mapper = new ObjectMapper();
        long write = Long.MAX_VALUE, read = Long.MAX_VALUE;
        for (int round = 0; round < WARM_UP + Integer.parseInt(arguments[1]); round++) {
            long start = System.nanoTime();
            byte[] text = mapper.writeValueAsBytes(root);
            long middle = System.nanoTime();
            Tree copy = mapper.readValue(text, Tree.class);
            read = Math.min(read, System.nanoTime() - middle);
            write = Math.min(write, middle - start);
            if (copy.children.get(3).parent != copy) throw new AssertionError("a result differs");
        }
        System.out.println(write / 1e9 + " " + read / 1e9);
    }
}
