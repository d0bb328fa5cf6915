// Every face that has a cell on both sides, in one list.
//
// A cell across a cyclic or processor patch gets a ghost index past the real cells. One plain loop can then
// build all terms of an equation, which is several times faster than a temporary field for each term.

struct Face
{
    label own, nei;
    label ownLink, neiLink;  // its places among the links of each cell
    scalar weight;           // of the owner's value in linear interpolation
    scalar conductance;      // area over the normal distance between the cell centres

    template<class Type>
    Type mean(const Field<Type>& values) const
    {
        return weight*values[own] + (1 - weight)*values[nei];
    }
};

class Faces : public DynamicList<Face>
{
    const fvMesh& mesh_;

    void numberLinks()
    {
        firstLink = labelList(slots + 1, Zero);
        for (const Face& face : *this)
        {
            ++firstLink[face.own + 1];
            ++firstLink[face.nei + 1];
        }
        std::partial_sum(firstLink.begin(), firstLink.end(), firstLink.begin());
        labelList next(firstLink);
        across.resize(2*size());
        for (Face& face : *this)
        {
            across[face.ownLink = next[face.own]++] = face.nei;
            across[face.neiLink = next[face.nei]++] = face.own;
        }
    }

public:
    label slots;  // cells and ghosts
    labelList firstLink, across;  // where each slot's links begin, and the slot that each link leads to
    // These are kept out of Face, since memory sets the pace of the loops and most need none of them.
    DynamicList<vector> area;
    DynamicList<vector> skewArea;  // the part of the area that the line between the centres misses
    DynamicList<scalar> lean;      // the sine of the angle between that line and the normal
    DynamicList<vector> toCentre;  // to each face's centre from its owner's, then from its neighbour's

    explicit Faces(const fvMesh& mesh) : mesh_(mesh), slots(mesh.nCells())
    {
        const scalarField weights(gather(mesh.weights())), deltas(gather(mesh.nonOrthDeltaCoeffs()));
        const vectorField skew(gather(mesh.nonOrthCorrectionVectors()));
        auto add = [&](label meshFace, label nei, const vector& between)
        {
            const label i = size(), own = mesh.faceOwner()[meshFace];
            const vector fromOwn = mesh.faceCentres()[meshFace] - mesh.cellCentres()[own];
            area.append(mesh.faceAreas()[meshFace]);
            skewArea.append(mag(area[i])*skew[i]);
            lean.append(mag(skew[i])/std::hypot(1, mag(skew[i])));
            toCentre.append(fromOwn);
            toCentre.append(fromOwn - between);
            append(Face{own, nei, 0, 0, weights[i], mag(area[i])*deltas[i]});
        };
        forAll(mesh.neighbour(), i)
        {
            add(i, mesh.neighbour()[i], mesh.C()[mesh.neighbour()[i]] - mesh.C()[mesh.owner()[i]]);
        }
        for (const fvPatch& patch : mesh.boundary())
        {
            if (!patch.coupled()) continue;
            const vectorField between(patch.delta());
            forAll(patch, i) add(patch.start() + i, slots++, between[i]);
        }
        numberLinks();
    }

    // Bring the ghosts up to date, and leave the other boundaries alone.
    template<class Type>
    static void exchange(GeometricField<Type, fvPatchField, volMesh>& field)
    {
        if (!Pstream::parRun()) return;
        const label earlier = Pstream::nRequests();
        for (auto& patch : field.boundaryFieldRef())
        {
            if (patch.coupled()) patch.initEvaluate(Pstream::commsTypes::nonBlocking);
        }
        Pstream::waitRequests(earlier);
        for (auto& patch : field.boundaryFieldRef())
        {
            if (patch.coupled()) patch.evaluate(Pstream::commsTypes::nonBlocking);
        }
    }

    // Cell values, followed by those of the ghosts.
    template<class Type>
    Field<Type> withGhosts(const GeometricField<Type, fvPatchField, volMesh>& field) const
    {
        Field<Type> values(slots);
        Type* next = std::copy(field.primitiveField().begin(), field.primitiveField().end(), values.begin());
        for (const auto& patch : field.boundaryField())
        {
            if (!patch.coupled()) continue;
            const Field<Type> ghosts(patch.patchNeighbourField());
            next = std::copy(ghosts.begin(), ghosts.end(), next);
        }
        return values;
    }

    // A face field's values in the order of this list, and the way back.
    template<class Type>
    Field<Type> gather(const GeometricField<Type, fvsPatchField, surfaceMesh>& field) const
    {
        Field<Type> values(field.primitiveField());
        for (const fvPatch& patch : mesh_.boundary())
        {
            if (patch.coupled()) values.append(field.boundaryField()[patch.index()]);
        }
        return values;
    }

    void scatter(const scalarField& values, surfaceScalarField& field) const
    {
        label next = 0;
        for (scalar& value : field.primitiveFieldRef()) value = values[next++];
        for (const fvPatch& patch : mesh_.boundary())
        {
            if (!patch.coupled()) continue;
            for (scalar& value : field.boundaryFieldRef()[patch.index()]) value = values[next++];
        }
    }

    // Gauss's gradient with linear interpolation, into an existing field.
    template<class Type, class Gradient>
    void gradient
    (
        const GeometricField<Type, fvPatchField, volMesh>& field,
        GeometricField<Gradient, fvPatchField, volMesh>& result
    ) const
    {
        const Field<Type> values(withGhosts(field));
        Field<Gradient>& sum = result.primitiveFieldRef();
        const label cells = sum.size();
        sum = Zero;
        forAll(area, i)
        {
            const Face& face = (*this)[i];
            const Gradient part = area[i]*face.mean(values);
            sum[face.own] += part;
            if (face.nei < cells) sum[face.nei] -= part;
        }
        for (const auto& patch : field.boundaryField())
        {
            if (patch.coupled()) continue;
            const labelUList& own = patch.patch().faceCells();
            const vectorField& outward = patch.patch().Sf();
            forAll(patch, i) sum[own[i]] += outward[i]*patch[i];
        }
        const scalarField& volume = mesh_.V();
        forAll(sum, cell) sum[cell] *= 1/volume[cell];
        result.correctBoundaryConditions();
    }
};
